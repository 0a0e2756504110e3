# Runs `dsc config` on a document, from a file or from objects.

$script:DocumentSchema = 'https://aka.ms/dsc/schemas/v3/bundled/config/document.json'
$script:DocumentFlags = @{ ContinueOnError = '--continue-on-error'; Strict = '--strict'; TimeoutSeconds = '--timeout' }

# The file that the function was given, if it was one. An item of Get-ChildItem binds to -Document.
function Get-DocumentPath([Management.Automation.PSCmdlet] $Cmdlet) {
    $given = $Cmdlet.MyInvocation.BoundParameters
    if ($Cmdlet.ParameterSetName -eq 'Path') { $given['Path'] }
    elseif ($given['Document'] -is [IO.FileSystemInfo]) { $given['Document'].FullName }
    elseif ($given['Document'] -is [Management.Automation.PathInfo]) { $given['Document'].ProviderPath }
}

function Format-DocumentTarget([Management.Automation.PSCmdlet] $Cmdlet) {
    (Get-DocumentPath -Cmdlet $Cmdlet) ?? 'the given document'
}

function ConvertTo-DocumentInput([Management.Automation.PSCmdlet] $Cmdlet, [object] $Document) {
    if ($Document -is [string]) {
        return @{ Text = $Document; Places = (1..$Document.Split("`n").Count).ForEach({ "line $_" }) }
    }
    $whole = [Collections.Specialized.OrderedDictionary]::new()
    $whole['$schema'] = $script:DocumentSchema
    if (Test-Record -Value $Document) {
        foreach ($name in Get-FieldName -Value $Document) {
            $whole[[string] $name] = Get-Field -Value $Document -Name $name
        }
    }
    else {
        $whole['resources'] = $Document
    }
    ConvertTo-Input -Cmdlet $Cmdlet -Value $whole -Part Document -Target 'the given document'
}

function ConvertTo-ParameterInput([Management.Automation.PSCmdlet] $Cmdlet, [Collections.IDictionary] $Parameter) {
    # The engine unwraps values that all have the key `value`, so each is wrapped, lest an object lose a level.
    $wrapped = [Collections.Specialized.OrderedDictionary]::new()
    foreach ($entry in $Parameter.GetEnumerator()) { $wrapped[[string] $entry.Key] = @{ value = $entry.Value } }
    ConvertTo-Input -Cmdlet $Cmdlet -Value @{ parameters = $wrapped } -Target (Format-DocumentTarget -Cmdlet $Cmdlet)
}

# Stdin can be named only once. As the properties of an include, a document and its parameters are one value.
function Join-IncludeInput([hashtable] $Document, [hashtable] $Parameters) {
    $texts = foreach ($json in $Document, $Parameters) {
        [Newtonsoft.Json.JsonConvert]::ToString($json.Text.ToString())
    }
    @{ Text = "{`"configurationContent`": $($texts[0]), `"parametersContent`": $($texts[1])}" }
}

# It takes the document, its parameters and the flags from what the function was given.
function Invoke-Document([Management.Automation.PSCmdlet] $Cmdlet, [string[]] $Operation) {
    $given = $Cmdlet.MyInvocation.BoundParameters
    $target = Format-DocumentTarget -Cmdlet $Cmdlet
    if ($given['Parameter'] -and $given['ParameterFile']) {
        $message = 'Give the values with -Parameter or with -ParameterFile, not with both.'
        return Write-Failure -Cmdlet $Cmdlet -Id InvalidArgument -Message $message -Target $target
    }
    $arguments = @('config')
    foreach ($flag in @{ ParameterFile = '--parameters-file'; SystemRoot = '--system-root' }.GetEnumerator()) {
        if (-not $given[$flag.Key]) { continue }
        $full = Resolve-FilePath -Cmdlet $Cmdlet -Path $given[$flag.Key]
        if (-not $full) { return }
        $arguments += "$($flag.Value)=$full"
    }
    $json = $places = $null
    if ($given['Parameter']) {
        $json = ConvertTo-ParameterInput -Cmdlet $Cmdlet -Parameter $given['Parameter']
        if (-not $json) { return }
    }
    $path = Get-DocumentPath -Cmdlet $Cmdlet
    if ($path) {
        $file = Resolve-FilePath -Cmdlet $Cmdlet -Path $path
        if (-not $file) { return }
        if ($json) { $arguments += '--parameters-file=-' }
    }
    else {
        $document = ConvertTo-DocumentInput -Cmdlet $Cmdlet -Document $given['Document']
        if (-not $document) { return }
        $file, $places = '-', $document.Places
        if ($json) { $arguments += '--as-include' }
        $json = $json ? (Join-IncludeInput -Document $document -Parameters $json) : $document
    }
    $arguments += $Operation + "--file=$file" + '--output-format=json' +
        @(Get-Flag -Cmdlet $Cmdlet -Flags $script:DocumentFlags)
    if ($Operation[0] -in 'get', 'test', 'set') { $arguments += '--with-verdicts' }
    $stdin = $json ? (ConvertTo-Stream -Json $json) : $null
    Invoke-Program -Cmdlet $Cmdlet -ArgumentList $arguments -Stdin $stdin -Places $places -Target $target
}
