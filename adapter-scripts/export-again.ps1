# Gives a resource's modules their names back, as another module may have exported the same ones meanwhile. It runs
# none of their code. A resource whose modules export nothing, as is usual, loses its Modules and is spared this.
param([hashtable] $Resource)

foreach ($module in $Resource['Modules']) {
    if ($module.ExportedCommands.Count -or $module.ExportedVariables.Count) {
        $null = & (Get-Script 'import-beside') $Resource['Modules']
        return
    }
}
$Resource['Modules'] = $null
