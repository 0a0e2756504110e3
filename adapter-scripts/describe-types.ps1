# Looks up .NET types by name. Each item of the request is the list of full names that one type might have.
# Each item of the answer is null, or the type's full name, followed for an enum by its flags mark, names and values.
param([System.Text.Json.JsonElement] $Request)

$answers = [System.Collections.Generic.List[object]]::new()
foreach ($names in $Request.EnumerateArray()) {
    $answer = $null
    foreach ($name in $names.EnumerateArray()) {
        $type = $name.GetString() -as [type]
        # What a module has loaded into this process is no part of .NET, and another process would not know it.
        if ($null -eq $type -or $type.Assembly.IsDynamic) { continue }
        $places = $PSHOME, [System.Runtime.InteropServices.RuntimeEnvironment]::GetRuntimeDirectory()
        if (-not ($type.Assembly.Location.StartsWith($places[0]) -or $type.Assembly.Location.StartsWith($places[1]))) { continue }
        $answer = @($type.FullName)
        if ($type.IsEnum) {
            $values = foreach ($value in [Enum]::GetValues($type)) { $value.ToString('D') }
            $answer = @($type.FullName, $type.IsDefined([FlagsAttribute], $false), [Enum]::GetNames($type), [string[]] $values)
        }
        break
    }
    $answers.Add($answer)
}

[System.Text.Json.JsonSerializer]::Serialize($answers.ToArray(), [object[]], [System.Text.Json.JsonSerializerOptions]::Default)
