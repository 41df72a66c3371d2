ptnest_add_folders(*)
