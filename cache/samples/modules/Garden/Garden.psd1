@{
    RootModule           = 'Garden.psm1'
    ModuleVersion        = '1.2'
    Description          = 'The module from which the sample caches are made.'
    DscResourcesToExport = 'Bed', 'Gate', 'Pond'
}
