# Joins the HTML report's page, style and scripts into a source file, as bytes, so that no text needs escaping.
function(argosy_embed_html_page folder output)
  file(STRINGS "${folder}/scripts.txt" scripts)
  list(TRANSFORM scripts PREPEND "${folder}/")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS
    "${folder}/scripts.txt" "${folder}/page.html" "${folder}/page.css" ${scripts})

  set(script "")
  foreach(file IN LISTS scripts)
    file(READ "${file}" text)
    string(APPEND script "${text}")
  endforeach()
  file(READ "${folder}/page.css" style)
  file(READ "${folder}/page.html" page)
  string(REPLACE "/*STYLE*/" "${style}" page "${page}")
  string(REPLACE "/*SCRIPT*/" "${script}" page "${page}")

  string(HEX "${page}" bytes)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}")
  file(CONFIGURE OUTPUT "${output}" @ONLY CONTENT [[
#include "report/html_page.hpp"

std::string_view argosy::detail::html_page() {
  static const unsigned char bytes[] = {@bytes@};
  return {reinterpret_cast<const char*>(bytes), sizeof bytes};
}
]])
endfunction()
