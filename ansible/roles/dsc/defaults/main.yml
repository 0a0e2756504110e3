dsc_parameters: {}
dsc_executable: dsc
dsc_bundle_folder: ~/.dsc/ansible
