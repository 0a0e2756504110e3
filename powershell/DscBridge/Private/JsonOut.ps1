# Writes the caller's values as JSON. ConvertTo-Json cuts deep values short, numbers enums, and knows no secret.

# The engine takes 256 levels. Only a value that holds itself comes near that.
$script:MostLevels = 256

$script:ExactNumbers = [byte], [sbyte], [int16], [uint16], [int], [uint], [long], [ulong], [bigint], [decimal]
$script:Moments = [datetime], [DateTimeOffset], [DateOnly], [TimeOnly]
$script:Spelled = [enum], [char], [timespan], [guid], [version], [semver], [ipaddress], [regex], [scriptblock]

# The types whose properties are a document.
$script:GroupTypes = 'Microsoft.DSC/Group', 'Microsoft.DSC/Assertion'

# The JSON of a single value that is no secret, or nothing for any other.
function ConvertTo-JsonScalar([object] $Value) {
    $invariant = [cultureinfo]::InvariantCulture
    if ($null -eq $Value -or $Value -is [DBNull]) { return 'null' }
    if ($Value -is [string]) { return [Newtonsoft.Json.JsonConvert]::ToString([string] $Value) }
    if ($Value -is [bool] -or $Value -is [switch]) { return $Value ? 'true' : 'false' }
    if ($Value -is [double] -or $Value -is [single]) {
        $text = $Value.ToString('R', $invariant)
        return [double]::IsFinite($Value) ? $text : "`"$text`""
    }
    if ($Value.GetType() -in $script:ExactNumbers) { return $Value.ToString($invariant) }
    $text = if ($Value.GetType() -in $script:Moments) { $Value.ToString('o', $invariant) }
    elseif ($Value -is [uri]) { $Value.OriginalString }
    elseif ($Value -is [IO.FileSystemInfo]) { $Value.FullName }
    elseif ($Value -is [Management.Automation.PathInfo]) { $Value.ProviderPath }
    else { foreach ($type in $script:Spelled) { if ($Value -is $type) { $Value.ToString() } } }
    if ($null -ne $text) { [Newtonsoft.Json.JsonConvert]::ToString([string] $text) }
}

# The engine's form of a secret. Where strings are evaluated, one with a leading [ must not pass for an expression.
function ConvertTo-SecureJson([object] $Secret, [bool] $IsEvaluated) {
    $credential = $Secret -is [pscredential] ? $Secret : $null
    $password = [Net.NetworkCredential]::new('', [securestring] ($credential ? $credential.Password : $Secret)).Password
    $user, $password = foreach ($text in [string] ($credential ? $credential.UserName : ''), $password) {
        if ($IsEvaluated -and $text.StartsWith([char] '[')) { $text = "[$text" }
        [Newtonsoft.Json.JsonConvert]::ToString([string] $text)
    }
    if ($credential) { "{`"secureObject`": {`"username`": $user, `"password`": $password}}" }
    else { "{`"secureString`": $password}" }
}

# Which part of a document a field leads to. Only in an instance's properties are strings evaluated at every depth.
function Get-InnerPart([string] $Part, [object] $Holder, [string] $Key) {
    if ($Part -eq 'Document' -and $Key -eq 'resources') { return 'Instance' }
    if ($Part -ne 'Instance' -or $Key -ne 'properties') { return 'Data' }
    (Get-Field -Value $Holder -Name type) -in $script:GroupTypes ? 'Document' : 'Properties'
}

# Each value begins a line, so that the line in a message of the engine's tells its place among the caller's objects.
function Add-JsonValue {
    param(
        [hashtable] $Writer,
        [object] $Value,
        [string] $Lead,
        [string] $Place,
        [string] $Part,
        [int] $Level
    )
    $Writer.Places.Add($Place)
    $text = $Writer.Text.Append($Lead)
    $isSecret = $Value -is [securestring] -or $Value -is [pscredential]
    $single = $isSecret ? (ConvertTo-SecureJson -Secret $Value -IsEvaluated ($Part -eq 'Properties')) :
        (ConvertTo-JsonScalar -Value $Value)
    if ($single) {
        $null = $text.Append($single)
        return
    }
    if ($Level -ge $script:MostLevels) {
        $start = $Place -replace '(?<=^.{60}).+', '...'
        $Writer.Problem = "'$start' is nested more than $script:MostLevels levels deep. Does it hold itself?"
        return
    }
    $comma, $count, $deeper = '', 0, ($Level + 1)
    $isDictionary = $Value -is [Collections.IDictionary]
    # The assembly of a class that PowerShell has compiled is dynamic.
    if ($isDictionary -or $Value -is [Management.Automation.PSCustomObject] -or $Value.GetType().Assembly.IsDynamic) {
        $null = $text.Append('{')
        foreach ($field in $isDictionary ? $Value.GetEnumerator() : $Value.PSObject.Properties) {
            $key = [string] ($isDictionary ? $field.Key : $field.Name)
            $inner = $Part -in 'Document', 'Instance' ? (Get-InnerPart -Part $Part -Holder $Value -Key $key) : $Part
            $lead = "$comma`n$([Newtonsoft.Json.JsonConvert]::ToString($key)): "
            $within = $Place ? "$Place.$key" : $key
            Add-JsonValue -Writer $Writer -Value $field.Value -Lead $lead -Place $within -Part $inner -Level $deeper
            if ($Writer.Problem) { return }
            $comma = ','
        }
        $null = $text.Append('}')
    }
    elseif ($Value -is [Collections.IEnumerable] -and $Value -isnot [Xml.XmlNode]) {
        $null = $text.Append('[')
        foreach ($item in $Value) {
            $within = "$Place[$(($count++))]"
            Add-JsonValue -Writer $Writer -Value $item -Lead "$comma`n" -Place $within -Part $Part -Level $deeper
            if ($Writer.Problem) { return }
            $comma = ','
        }
        $null = $text.Append(']')
    }
    else {
        $Writer.Problem = "'$Place' is a $($Value.GetType().FullName), which has no form in JSON. " +
            'Give a string or a hashtable in its place.'
    }
}

# Gives the text, the place of each of its lines, and the problem if there is one.
function ConvertTo-EngineJson([object] $Value, [ValidateSet('Data', 'Document')] [string] $Part = 'Data') {
    $writer = @{
        Text    = [Text.StringBuilder]::new()
        Places  = [Collections.Generic.List[string]]::new()
        Problem = $null
    }
    try {
        Add-JsonValue -Writer $writer -Value $Value -Part $Part
    }
    catch {
        # A collection that fails half way must not pass for a shorter one.
        $reason = $_.Exception.GetBaseException().Message
        $writer.Problem = "The values could not be read at '$($writer.Places[-1])'. $reason"
    }
    $writer
}

# The same, or an error and nothing.
function ConvertTo-Input {
    param(
        [Management.Automation.PSCmdlet] $Cmdlet,
        [object] $Value,
        [string] $Part = 'Data',
        [string] $Target
    )
    $json = ConvertTo-EngineJson -Value $Value -Part $Part
    if (-not $json.Problem) { return $json }
    Write-Failure -Cmdlet $Cmdlet -Id InvalidValue -Message $json.Problem -Target $Target
}

function ConvertTo-Stream([hashtable] $Json) {
    [IO.MemoryStream]::new([Text.Encoding]::UTF8.GetBytes($Json.Text.ToString()))
}
