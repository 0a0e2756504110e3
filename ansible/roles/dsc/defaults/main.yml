dsc_parameters: {}
dsc_executable: dsc
