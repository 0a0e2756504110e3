@{
    RootModule           = 'DscBridge.psm1'
    ModuleVersion        = '0.1.0'
    GUID                 = '92637815-cbc1-441a-8f13-e66ed08ac0fd'
    Author               = 'dsc-bridge'
    Description          = 'Runs DSC resources and DSC v3 configuration documents with the engine of dsc-bridge.'
    PowerShellVersion    = '7.4'
    CompatiblePSEditions = @('Core')
    FormatsToProcess     = @('DscBridge.Format.ps1xml')
    TypesToProcess       = @('DscBridge.Types.ps1xml')
    FunctionsToExport    = @(
        'Confirm-DscBridgeConfiguration'
        'Export-DscBridgeConfiguration'
        'Export-DscBridgeInstance'
        'Get-DscBridgeConfiguration'
        'Get-DscBridgeInstance'
        'Get-DscBridgeResource'
        'Get-DscBridgeSchema'
        'Remove-DscBridgeInstance'
        'Set-DscBridgeConfiguration'
        'Set-DscBridgeInstance'
        'Test-DscBridgeConfiguration'
        'Test-DscBridgeInstance'
        'Test-DscBridgeManifest'
        'Test-DscBridgeModule'
        'Update-DscBridgeManifest'
    )
    CmdletsToExport      = @()
    VariablesToExport    = @()
    AliasesToExport      = @()
}
