# Answers `callSchemaMethod`: imports a resource's module, and gives what its class's InstanceJsonSchema() returns.
param([hashtable] $Loaded, [Text.Json.JsonElement] $Request)

Restore-Caller $Loaded['Channel']['Caller']
Restore-LoadedVariable $Loaded $Request
$schema = (Find-Class $Loaded $Request)::InstanceJsonSchema()
$json = $schema -is [string] ? $schema : (Microsoft.PowerShell.Utility\ConvertTo-Json -InputObject $schema -Depth 100 -Compress -EnumsAsStrings)
ConvertTo-JsonString $json
