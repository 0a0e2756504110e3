# Imports a resource's module, and gives what its class's static InstanceJsonSchema() returns, as JSON.
param([System.Text.Json.JsonElement] $Request)

$modulePath, $file, $name = foreach ($key in 'module', 'file', 'name') { $Request.GetProperty($key).GetString() }
$type = (& "$PSScriptRoot/load-resource.ps1" -ModulePath $modulePath -File $file -Name $name).Type
$schema = $type::InstanceJsonSchema()
$schema -is [string] ? $schema : (Microsoft.PowerShell.Utility\ConvertTo-Json -InputObject $schema -Depth 100 -Compress -EnumsAsStrings)
