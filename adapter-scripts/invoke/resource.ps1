# Dot-source this for Invoke-Resource, which answers `callResource`. It needs values/ and session/caller.ps1.
using namespace System.Management.Automation
using namespace System.Text.Json

# What one runspace has loaded.
function New-ResourceTable([scriptblock] $ImportGlobally) {
    @{ Import = $ImportGlobally; Modules = [hashtable]::new(); Classes = @{}; StateProperties = @{}; LastScript = $null }
}

function Import-ByPath([hashtable] $Loaded, [string] $Path, [hashtable] $Options = @{}) {
    if ($Loaded['Modules'][$Path] -isnot [psmoduleinfo]) {
        # Each of a manifest's ScriptsToProcess comes out as a module too, before the module itself.
        foreach ($imported in . $Loaded['Import'] (@{ Name = $Path } + $Options)) {
            if ($imported -is [psmoduleinfo]) { $Loaded['Modules'][$Path] = $imported }
        }
    }
    $Loaded['Modules'][$Path]
}

# Imports a resource's module, and finds its class.
function Find-Class([hashtable] $Loaded, [JsonElement] $Request) {
    $path, $file, $name = foreach ($key in 'module', 'file', 'name') { $Request.GetProperty($key).GetString() }
    $modules = [Collections.ArrayList]::new()
    $null = $modules.Add((Import-ByPath $Loaded $path))
    $found = $null
    for ($i = 0; $i -lt $modules.Count; $i++) {
        $module = $modules[$i]
        foreach ($nested in $module.NestedModules) { if (-not $modules.Contains($nested)) { $null = $modules.Add($nested) } }
        if ($module.SessionState -isnot [SessionState]) { continue }
        # Only inside its module does a name mean this class, and not a namesake or another version of it.
        $type = & $module { $args[0] -as [type] } $name
        if ($type -is [type] -and $type.IsDefined([DscResourceAttribute], $false) -and ($found -isnot [type] -or $module.get_Path() -eq $file)) { $found = $type }
    }
    $found ?? $(throw "Importing $path did not define the class $name.")
}

# Imports the script of a function-based resource, and finds one of its functions.
function Find-Function([hashtable] $Loaded, [JsonElement] $Request, [string] $Name) {
    $path, $file = foreach ($key in 'module', 'file') { $Request.GetProperty($key).GetString() }
    if ($Loaded.LastScript -cne $file) {
        # The functions stand alone, but may count on what their module requires or exports.
        try { $null = Import-ByPath $Loaded $path }
        catch { Microsoft.PowerShell.Utility\Write-Warning "$path could not be imported: $_" }
        # A module's scripts all export the same names, and a helper that calls one must reach the resource in use. No
        # alias or variable is taken, since one would displace another script's own.
        $commands = @{ Function = '*'; Cmdlet = '*' }
        if ($Loaded.Modules[$file]) { $null = . $Loaded.Import (@{ ModuleInfo = $Loaded.Modules[$file] } + $commands) }
        else { $null = Import-ByPath $Loaded $file $commands }
        $Loaded.LastScript = $file
    }
    & $Loaded.Modules[$file] { $ExecutionContext.InvokeCommand.GetCommand($args[0], 'Function') } $Name
}

# Gives a function the parameters that it declares, and gives all that it outputs.
function Invoke-Function([CommandInfo] $Command, [JsonElement] $Members) {
    $arguments = @{}
    $takesCim = $false
    foreach ($member in $Members.EnumerateObject()) {
        $parameter = $Command.Parameters[$member.Name]
        if (-not $parameter -or $member.Value.ValueKind -eq 'Null') { continue }
        $arguments[$member.Name] = ConvertFrom-Element $member.Value $parameter.ParameterType
        if (Test-CimType $parameter.ParameterType) { $takesCim = $true }
    }
    $callee = $takesCim -and -not $IsWindows ? (& "$PSScriptRoot/../values/untype-cim-parameters.ps1" $Command) : $Command
    & $callee @arguments
}

# Makes any call but the usual one, of a method that an instance has and that takes nothing. The $Target is the class,
# or the function.
function Invoke-InStyle([object] $Target, [JsonElement] $Request, [string] $Method, [string] $Style) {
    $members, $breakIn = $Request.GetProperty('properties'), $Request.GetProperty('breakIn')
    if ($Style -like '*hashtable') { $argument = ConvertTo-Dictionary $members }
    elseif ($Style -notin 'function', 'static-bare') { $argument = New-Instance $Target $members }

    $breakpoint = if ($breakIn.ValueKind -eq [JsonValueKind]::Object -and $breakIn.GetProperty('method').GetString() -eq $Method) {
        [runspace]::DefaultRunspace.Debugger.SetLineBreakpoint($breakIn.GetProperty('file').GetString(), $breakIn.GetProperty('line').GetInt32(), 0, $null)
    }
    if ($Style -eq 'instance') { $result = $argument.$Method() }
    elseif ($Style -eq 'function') { $result = @(Invoke-Function $Target $members) }
    elseif ($Style -eq 'static-bare') { $result = $Target::$Method() }
    elseif ($Style -eq 'static-preview') { $result = $Target::$Method($argument, $true) }
    elseif ($Style -eq 'static-apply') { $result = $Target::$Method($argument, $false) }
    elseif ($Style -like 'static*') { $result = $Target::$Method($argument) }
    else { $result = $Target::new().$Method($argument) }
    if ($breakpoint) { $null = [runspace]::DefaultRunspace.Debugger.RemoveBreakpoint($breakpoint) }
    , $result
}

# Sends the results of an export in batches, so that Node reads one while the next is written. It gives the last.
function Send-Batch([object[]] $All, [hashtable] $Known, [IO.TextWriter] $Writer) {
    $list, $sent, $size = [Collections.ArrayList]::new($All), 0, 250
    for (; $list.Count - $sent -gt $size; $sent += $size) {
        $output = '[' + ((ConvertTo-JsonItem $list.GetRange($sent, $size) $Known) -join ',') + ']'
        $Writer.WriteLine('{"kind":"part","value":{"output":' + (ConvertTo-JsonString $output) + ',"restart":false}}')
    }
    , $list.GetRange($sent, $list.Count - $sent)
}

# Takes each step of a request: calls a method on a new instance, or a function. It sends the answers of all steps but
# the last as they come, and gives the last.
function Invoke-Resource([hashtable] $Loaded, [JsonElement] $Request, [hashtable] $Channel) {
    $known, $answer = $Loaded['StateProperties'], $null
    foreach ($step in $Request.GetProperty('steps').EnumerateArray()) {
        if ($answer -is [string]) {
            $Channel['Writer'].WriteLine('{"kind":"part","value":' + $answer + '}')
            Restore-Caller $Channel['Caller']
            $answer = $null
        }
        $method, $style = $step.GetProperty('method').GetString(), $step.GetProperty('style').GetString()
        # This loop catches a stray `break` or `continue` in user code, after which there is no answer.
        do {
            $target = if ($style -eq 'function') { Find-Function $Loaded $Request "$method-TargetResource" }
            else { ($Loaded['Classes'][$Request.GetProperty('name').GetString()] ??= Find-Class $Loaded $Request) }
            $global:DSCMachineStatus = 0
            if ($style -eq 'instance' -and $Request.GetProperty('breakIn').ValueKind -eq [JsonValueKind]::Null) {
                $instance = New-Instance $target $Request.GetProperty('properties')
                # A call by a name in a variable is compiled twice for each class.
                if ($method -eq 'Test') { $result = $instance.Test() }
                elseif ($method -eq 'Get') { $result = $instance.Get() }
                else { $result = $instance.$method() }
            }
            else { $result = Invoke-InStyle $target $Request $method $style }

            if ($method -eq 'Export') { $json = ConvertTo-JsonItem (Send-Batch @($result) $known $Channel['Writer']) $known }
            elseif ($result -is [bool]) { $json = $result ? 'true' : 'false' }
            else { $json = ConvertTo-JsonItem ($style -eq 'function' ? $result : (, $result)) $known }
            $output = [Web.HttpUtility]::JavaScriptStringEncode('[' + ($json -join ',') + ']', $true)
            $answer = '{"output":' + $output + ($global:DSCMachineStatus -eq 1 ? ',"restart":true}' : ',"restart":false}')
        } while ($false)
        if ($answer -isnot [string]) { break }
    }
    $answer
}
