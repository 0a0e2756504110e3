@{
    RootModule           = 'Probe.psm1'
    ModuleVersion        = '1.0.0'
    DscResourcesToExport = 'Voice', 'Login'
}
