# Answers `describeUser`: the variables that this process was started with, and whether it may enter a directory.
param([string] $Directory)

$mayEnter = try { [Environment]::CurrentDirectory = $Directory; 'true' } catch { 'false' }
$variables = foreach ($variable in [Environment]::GetEnvironmentVariables().GetEnumerator()) {
    (ConvertTo-JsonString $variable.Key) + ':' + (ConvertTo-JsonString $variable.Value)
}
'{"variables":{' + ($variables -join ',') + '},"mayEnter":' + $mayEnter + '}'
