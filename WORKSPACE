workspace(name = "argosy")
