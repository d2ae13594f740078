<!-- Changes two parts of Doxygen's default layout. The groups are called "Topics", because "Modules" means something
     else in C++20, and the page of a topic starts with its introduction. -->
<doxygenlayout version="1.0">
  <navindex>
    <tab type="mainpage" visible="yes" title=""/>
    <tab type="modules" visible="yes" title="Topics" intro="The public names, grouped by what they are for."/>
    <tab type="classlist" visible="yes" title="Classes" intro="The public classes."/>
    <tab type="filelist" visible="yes" title="Headers" intro="The public headers."/>
  </navindex>
  <group>
    <detaileddescription title="Overview"/>
    <memberdecl>
      <classes visible="yes" title=""/>
      <namespaces visible="yes" title=""/>
      <defines title=""/>
      <typedefs title=""/>
      <enums title=""/>
      <functions title=""/>
      <variables title=""/>
      <files visible="yes" title="Headers"/>
    </memberdecl>
    <memberdef>
      <defines title=""/>
      <typedefs title=""/>
      <enums title=""/>
      <functions title=""/>
      <variables title=""/>
    </memberdef>
  </group>
</doxygenlayout>
