# Dot-source this to look up a .NET type, by the full names that it might have.

function Find-DotnetType([Text.Json.JsonElement] $Names) {
    foreach ($name in $Names.EnumerateArray()) {
        $type = $name.GetString() -as [type]
        if (-not (Test-PlatformType $type)) { continue }
        if (-not $type.IsEnum) { return @{ fullName = $type.FullName } }
        $members = @(foreach ($member in [Enum]::GetNames($type)) { @{ name = $member; value = [Enum]::Parse($type, $member).ToString('D') } })
        return @{ fullName = $type.FullName; enumMembers = $members; isFlags = $type.IsDefined([FlagsAttribute], $false) }
    }
    $null
}
