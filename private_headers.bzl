"""An include path for one target alone. Bazel's `includes` would put it on the path of each user too."""

def private_headers(folder):
    """Returns the flags for a folder of this repository, wherever that has been put."""
    root = Label("//:BUILD.bazel").workspace_root
    return ["-iquote" + (root + "/" if root else "") + folder]
