ptnest_add_folders(* models/*)

# The command line comes last, because it may use every layer.
add_subdirectory(cli)
