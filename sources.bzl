"""Helps BUILD.bazel to compile the files in src/."""

def private_include_flags(folder):
    """Returns compiler flags that put a folder of this repository on the include path of one target.

    The attribute `includes` would also put the folder on the include path of every target that depends on Argosy.
    """
    root = Label("//:BUILD.bazel").workspace_root
    return ["-iquote" + (root + "/" if root else "") + folder]

def unity_sources(sources):
    """Generates one file for each folder of src/, which includes that folder's sources, and returns their labels.

    The standard headers are then parsed once per folder instead of once per file, as in the CMake build.
    """
    paths_by_folder = {}
    for source in sources:
        path = source[len("src/"):]
        paths_by_folder.setdefault(path.split("/")[0], []).append(path)
    for folder, paths in paths_by_folder.items():
        native.genrule(
            name = "unity_" + folder,
            outs = ["unity_" + folder + ".cpp"],
            cmd = "printf '#include \"%s\"\\n' " + " ".join(paths) + " > $@",
        )
    return [":unity_" + folder for folder in paths_by_folder]
