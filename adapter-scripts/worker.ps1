# Reads requests and runs the script that each names, in the caller's environment.
#
# A request is one line of JSON: [script, payload, caller]. The caller comes only when it differs from the last.
# The line `renew` asks for a new runspace, and `ping` for an empty reply.
param(
    [hashtable] $Shared,
    # Imports a path, or modules that are loaded already. It is bound to the global scope, so that what a module's
    # start-up scripts define stays visible to it.
    [scriptblock] $ImportGlobally
)

$ErrorActionPreference = 'Stop'
$VerbosePreference = $DebugPreference = $ProgressPreference = 'SilentlyContinue'

. "$PSScriptRoot/write-json.ps1"
. "$PSScriptRoot/caller.ps1"
. "$PSScriptRoot/values-in.ps1"
. "$PSScriptRoot/values-out.ps1"

$Scripts = @{}

# A script of this folder as a script block, which is far quicker to call than a file.
function Get-Script([string] $Name) {
    ($Scripts[$Name] ??= $ExecutionContext.InvokeCommand.GetCommand("$PSScriptRoot/$Name.ps1", 'ExternalScript').ScriptBlock)
}

# PowerShell looks up, binds and logs each command, which costs more than these functions' own work. So the calls that
# every instance needs go straight to their script blocks.
$RestoreCaller, $NewInstance, $ConvertToJsonItem = foreach ($name in 'Restore-Caller', 'New-Instance', 'ConvertTo-JsonItem') {
    $ExecutionContext.InvokeCommand.GetCommand($name, 'Function').ScriptBlock
}

# What the scripts keep from one call to the next, for as long as this runspace lives.
$SessionStore = @{}
$options = [Text.Json.JsonDocumentOptions]::new()
$options.MaxDepth = 1024

# Between the commands of a host there is time to load what nearly every call uses.
if ($Shared['Renewed']) {
    foreach ($name in 'Microsoft.PowerShell.Management', 'Microsoft.PowerShell.Utility') {
        $null = . $ImportGlobally ([IO.Path]::Combine($PSHOME, 'Modules', $name, "$name.psd1"))
    }
    foreach ($name in 'invoke-method', 'load-resource') { $null = Get-Script $name }
    if ($Wanted['Directory']) { Restore-Caller }
}

while (($line = $Shared['Reader'].ReadLine()) -is [string]) {
    if ($line -eq 'renew') {
        $Shared['Activity'] = 'renew'
        return
    }
    if ($line -eq 'ping') {
        $Shared['Writer'].WriteLine('R')
        continue
    }
    $Shared['Activity'] = 'busy'
    $reply = $null
    try {
        $name, $payload, $caller = @([Text.Json.JsonDocument]::Parse($line, $options).RootElement.EnumerateArray())
        if ($caller -is [Text.Json.JsonElement]) { Read-Caller $caller }
        $null = $RestoreCaller.InvokeReturnAsIs(@())
        $handler = $Scripts[$name.GetString()] ?? (Get-Script $name.GetString())
        # This loop catches a stray `break` or `continue` that the script does not.
        do { $reply = 'R' + $handler.InvokeReturnAsIs(@($payload)) } while ($false)
    }
    catch {
        $reply = 'F' + (& "$PSScriptRoot/describe-fault.ps1" $_)
    }
    foreach ($stream in $Shared['Streams']) { while ($stream.Count) { [Threading.Thread]::Sleep(1) } }
    $Shared['Activity'] = 'idle'
    $Shared['Writer'].WriteLine($reply ? $reply.Replace("`n", ' ') : 'R')
}

# Threads that user code left running must not keep the process alive.
[Environment]::Exit(0)
