# Answers the requests of one runspace, each in its caller's surroundings.
#
# The main thread puts a request in the $Inbox, and with it hands over the channel. The worker reads on for as long as
# the requests are its own, which spares each a change of thread, and puts the first that is not in the $Outbox.
using namespace System.Collections.Concurrent

param(
    [hashtable] $Channel,
    [BlockingCollection[object]] $Inbox,
    [BlockingCollection[object]] $Outbox,
    # The streams of this runspace, which the main thread relays.
    [object[]] $Streams,
    [scriptblock] $ImportGlobally
)

$ErrorActionPreference = 'Stop'
$VerbosePreference = $DebugPreference = $ProgressPreference = 'SilentlyContinue'

. "$PSScriptRoot/channel.ps1"
. "$PSScriptRoot/../values/in.ps1"
. "$PSScriptRoot/../values/out.ps1"
. "$PSScriptRoot/../invoke/resource.ps1"

# PowerShell looks up, binds and logs each command, which takes a quarter of a quick instance's time. So the functions
# that every instance needs are called as script blocks, here and in invoke/resource.ps1.
$direct = @{}
foreach ($name in 'Read-Request', 'Invoke-Resource', 'Restore-Caller', 'Invoke-Step', 'New-Instance', 'ConvertTo-JsonItem') {
    $direct[$name] = $ExecutionContext.InvokeCommand.GetCommand($name, 'Function').ScriptBlock
}

$loaded = New-ResourceTable $ImportGlobally $Channel $direct

# Replies with a question in the middle of a call, and gives the answer. Until that comes, the main thread serves Node.
$ask = {
    param([string] $Question)
    foreach ($stream in $Streams) { while ($stream.Count) { [Threading.Thread]::Sleep(1) } }
    $Channel['IsBusy'] = $false
    $Channel['Writer'].WriteLine('{"kind":"reply","value":{"question":' + $Question + '}}')
    $next = Read-Request $Channel
    if ($next['Kind'] -ne 'resume') {
        $Outbox.Add($next)
        $next = $Inbox.Take()
    }
    $Channel['IsBusy'] = $true
    ConvertFrom-Element $next['Fields'].GetProperty('answer')
}

foreach ($request in $Inbox.GetConsumingEnumerable()) {
    if ($request['Kind'] -eq 'prepare') {
        # Nearly every resource uses these.
        foreach ($path in Get-BuiltInModulePath) { $null = . $ImportGlobally @{ Name = $path } }
    }
    $owner = $request['Owner']
    while ($owner -and $owner.Equals($request['Owner'])) {
        $Channel['IsBusy'] = $true
        $message = '{"kind":"fault","message":"it ran `break` or `continue` outside a loop, and so gave no result."}'
        try {
            # This loop catches such a stray `break` or `continue`.
            do {
                $value = if ($request['Kind'] -eq 'callResource') { $direct['Invoke-Resource'].InvokeReturnAsIs($loaded, $request['Fields']) }
                elseif ($request['Kind'] -eq 'runScript') { & "$PSScriptRoot/../invoke/script.ps1" $loaded $request['Fields'] }
                elseif ($request['Kind'] -eq 'compile') { & "$PSScriptRoot/../configuration/compile.ps1" $Channel $request['Fields'] $ask }
                elseif ($request['Kind'] -eq 'resume') { throw 'pwsh was replaced while the configuration ran.' }
                elseif ($request['Kind'] -eq 'decrypt') { & "$PSScriptRoot/../configuration/decrypt.ps1" $request['Fields'] }
                elseif ($request['Kind'] -eq 'packages') { & "$PSScriptRoot/../packages/repository.ps1" $request['Fields'] }
                else { & "$PSScriptRoot/../invoke/schema.ps1" $loaded $request['Fields'] }
                if ($value -is [string]) { $message = '{"kind":"reply","value":' + $value + '}' }
            } while ($false)
        }
        catch { $message = & "$PSScriptRoot/describe-fault.ps1" $_ }
        # The answer comes after all that the call has said.
        foreach ($stream in $Streams) { while ($stream.Count) { [Threading.Thread]::Sleep(1) } }
        $Channel['IsBusy'] = $false
        $Channel['Writer'].WriteLine($message)
        $request = $direct['Read-Request'].InvokeReturnAsIs($Channel)
    }
    $Outbox.Add($request)
}
