# Dot-source this for Invoke-Resource, which answers `callResource`. It needs values/ and session/caller.ps1.
using namespace System.Management.Automation
using namespace System.Text.Json

# What one runspace has loaded.
function New-ResourceTable([scriptblock] $ImportGlobally, [hashtable] $Channel, [hashtable] $Direct) {
    @{
        Import          = $ImportGlobally
        Channel         = $Channel
        # The script blocks of our busiest functions, by their names.
        Direct          = $Direct
        Modules         = [hashtable]::new()
        # For each file whose import changed the environment: how.
        Variables       = [hashtable]::new()
        Classes         = @{}
        # For each script and function: the parameters as they were declared.
        Parameters      = @{}
        StateProperties = @{}
        LastScript      = $null
    }
}

# Sets the variables that a resource's module, and then its own script, set as they loaded.
function Restore-LoadedVariable([hashtable] $Loaded, [JsonElement] $Request) {
    $path, $file = foreach ($key in 'module', 'file') { $Request.GetProperty($key).GetString() }
    Set-VariableChange $Loaded['Variables'][$path]
    if ($file -cne $path) { Set-VariableChange $Loaded['Variables'][$file] }
}

function Import-ByPath([hashtable] $Loaded, [JsonElement] $Request, [string] $Path, [hashtable] $Options = @{}) {
    if ($Loaded['Modules'][$Path] -isnot [psmoduleinfo]) {
        $before = [Environment]::GetEnvironmentVariables()
        # Each of a manifest's ScriptsToProcess comes out as a module too, before the module itself.
        foreach ($imported in . $Loaded['Import'] (@{ Name = $Path } + $Options)) {
            if ($imported -is [psmoduleinfo]) { $Loaded['Modules'][$Path] = $imported }
        }
        if ($changes = Get-VariableChange $before) { $Loaded['Variables'][$Path] = $changes }
        # The first call must not differ from the later ones, as it would in a directory that the import has entered.
        Restore-Caller $Loaded['Channel']['Caller']
        if ($Loaded['Variables'].get_Count()) { Restore-LoadedVariable $Loaded $Request }
    }
    $Loaded['Modules'][$Path]
}

# A module and those within it, where they are scripts.
function Get-ModuleTree([psmoduleinfo] $Root) {
    $modules = [Collections.ArrayList]::new()
    $null = $modules.Add($Root)
    for ($i = 0; $i -lt $modules.Count; $i++) {
        foreach ($nested in $modules[$i].NestedModules) { if (-not $modules.Contains($nested)) { $null = $modules.Add($nested) } }
        if ($modules[$i].SessionState -is [SessionState]) { $modules[$i] }
    }
}

# Imports a resource's module, and finds its class.
function Find-Class([hashtable] $Loaded, [JsonElement] $Request) {
    $path, $file, $name = foreach ($key in 'module', 'file', 'name') { $Request.GetProperty($key).GetString() }
    $found = $null
    foreach ($module in Get-ModuleTree (Import-ByPath $Loaded $Request $path)) {
        # Only inside its module does a name mean this class, and not a namesake or another version of it.
        $type = & $module { $args[0] -as [type] } $name
        if ($type -is [type] -and $type.IsDefined([DscResourceAttribute], $false) -and ($found -isnot [type] -or $module.get_Path() -eq $file)) { $found = $type }
    }
    $found ?? $(throw "Importing $path did not define the class $name.")
}

# Imports the script of a function-based resource, and gives the Command and the Parameters of one of its functions.
function Find-Function([hashtable] $Loaded, [JsonElement] $Request, [string] $Name) {
    $path, $file = foreach ($key in 'module', 'file') { $Request.GetProperty($key).GetString() }
    if ($Loaded.LastScript -cne $file) {
        # The functions stand alone, but may count on what their module requires or exports.
        try { $null = Import-ByPath $Loaded $Request $path }
        catch { Microsoft.PowerShell.Utility\Write-Warning "$path could not be imported: $_" }
        # A module's scripts all export the same names, and a helper that calls one must reach the resource in use. No
        # alias or variable is taken, since one would displace another script's own.
        $commands = @{ Function = '*'; Cmdlet = '*' }
        if ($Loaded.Modules[$file]) { $null = . $Loaded.Import (@{ ModuleInfo = $Loaded.Modules[$file] } + $commands) }
        else {
            $script = Import-ByPath $Loaded $Request $file $commands
            foreach ($function in & $script { $ExecutionContext.InvokeCommand.GetCommands('*-TargetResource', 'Function', $true) }) {
                $Loaded.Parameters["$file/$($function.Name)"] = $function.Parameters
            }
            if (-not $IsWindows) { & "$PSScriptRoot/../values/admit-stand-ins.ps1" ($Loaded.Modules[$path, $file] -ne $null) }
        }
        $Loaded.LastScript = $file
    }
    $command = & $Loaded.Modules[$file] { $ExecutionContext.InvokeCommand.GetCommand($args[0], 'Function') } $Name
    @{ Command = $command ?? $(throw "$file does not define $Name."); Parameters = $Loaded.Parameters["$file/$Name"] }
}

# Gives a function the parameters that it declares, and gives all that it outputs.
function Invoke-Function([hashtable] $Function, [JsonElement] $Members) {
    $arguments = @{}
    foreach ($member in $Members.EnumerateObject()) {
        $parameter = $Function.Parameters[$member.Name]
        if ($parameter -and $member.Value.ValueKind -ne 'Null') { $arguments[$member.Name] = ConvertFrom-Element $member.Value $parameter.ParameterType }
    }
    & $Function.Command @arguments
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
    elseif ($Style -eq 'new') { $result = $argument }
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

# Calls a method on a new instance, or a function, and gives the answer.
function Invoke-Step([hashtable] $Loaded, [JsonElement] $Request, [string] $Method, [string] $Style) {
    $target = if ($Style -eq 'function') { Find-Function $Loaded $Request "$Method-TargetResource" }
    else { ($Loaded['Classes'][$Request.GetProperty('name').GetString()] ??= Find-Class $Loaded $Request) }
    $global:DSCMachineStatus = 0
    if ($Style -eq 'instance' -and $Request.GetProperty('breakIn').ValueKind -eq [JsonValueKind]::Null) {
        $instance = $Loaded['Direct']['New-Instance'].InvokeReturnAsIs($target, $Request.GetProperty('properties'))
        # A call by a name in a variable is compiled twice for each class.
        if ($Method -eq 'Test') { $result = $instance.Test() }
        elseif ($Method -eq 'Get') { $result = $instance.Get() }
        else { $result = $instance.$Method() }
    }
    else { $result = Invoke-InStyle $target $Request $Method $Style }

    $known = $Loaded['StateProperties']
    if ($Method -eq 'Export') { $json = ConvertTo-JsonItem (Send-Batch @($result) $known $Loaded['Channel']['Writer']) $known }
    elseif ($result -is [bool]) { $json = $result ? 'true' : 'false' }
    else { $json = $Loaded['Direct']['ConvertTo-JsonItem'].InvokeReturnAsIs(($Style -eq 'function' ? $result : (, $result)), $known) }
    $output = [Web.HttpUtility]::JavaScriptStringEncode('[' + ($json -join ',') + ']', $true)
    if ($Style -eq 'function') { $output += ',"parameters":[' + ((ConvertTo-JsonItem $target.Parameters.get_Keys()) -join ',') + ']' }
    '{"output":' + $output + ($global:DSCMachineStatus -eq 1 ? ',"restart":true}' : ',"restart":false}')
}

# Takes each step of a request. It sends the answers of all steps but the last as they come, and gives the last.
function Invoke-Resource([hashtable] $Loaded, [JsonElement] $Request) {
    # A runspace that has loaded nothing is in a new process, which no Set has run in.
    $followsSet = $Request.GetProperty('followsSet').GetBoolean() -and $Loaded['Modules'].get_Count()
    $answer = $null
    foreach ($step in $Request.GetProperty('steps').EnumerateArray()) {
        if ($answer) { $Loaded['Channel']['Writer'].WriteLine('{"kind":"part","value":' + $answer + '}') }
        if (-not $followsSet) {
            $null = $Loaded['Direct']['Restore-Caller'].InvokeReturnAsIs($Loaded['Channel']['Caller'])
            if ($Loaded['Variables'].get_Count()) { Restore-LoadedVariable $Loaded $Request }
        }
        $method, $style = $step.GetProperty('method').GetString(), $step.GetProperty('style').GetString()
        # This loop catches a stray `break` or `continue` in user code, after which there is no answer.
        $answer = $null
        do { $answer = $Loaded['Direct']['Invoke-Step'].InvokeReturnAsIs($Loaded, $Request, $method, $style) } while ($false)
        if (-not $answer) { break }
    }
    $answer
}
