# Runs the jobs of one runspace, each in its caller's surroundings, until the main thread has no more.
using namespace System.Collections.Concurrent

param([BlockingCollection[object]] $Inbox, [BlockingCollection[object]] $Outbox, [scriptblock] $ImportGlobally)

$ErrorActionPreference = 'Stop'
$VerbosePreference = $DebugPreference = $ProgressPreference = 'SilentlyContinue'

. "$PSScriptRoot/caller.ps1"
. "$PSScriptRoot/../values/in.ps1"
. "$PSScriptRoot/../values/out.ps1"
. "$PSScriptRoot/../invoke/resource.ps1"

$loaded = New-ResourceTable $ImportGlobally

foreach ($job in $Inbox.GetConsumingEnumerable()) {
    $kind, $request, $caller = $job['Kind'], $job['Request'], $job['Caller']
    $message = '{"kind":"fault","message":"it ran `break` or `continue` outside a loop, and so gave no result."}'
    try {
        # This loop catches such a stray `break` or `continue`.
        do {
            Restore-Caller $caller
            $value = if ($kind -eq 'callResource') { Invoke-Resource $loaded $request $caller $Outbox }
            elseif ($kind -eq 'runScript') { & "$PSScriptRoot/../invoke/script.ps1" $request }
            elseif ($kind -eq 'callSchemaMethod') { & "$PSScriptRoot/../invoke/schema.ps1" $loaded $request }
            else {
                # Nearly every resource uses these.
                foreach ($name in 'Microsoft.PowerShell.Management', 'Microsoft.PowerShell.Utility') {
                    $null = . $ImportGlobally @{ Name = [IO.Path]::Combine($PSHOME, 'Modules', $name, "$name.psd1") }
                }
                'null'
            }
            if ($value -is [string]) { $message = '{"kind":"reply","value":' + $value + '}' }
        } while ($false)
    }
    catch { $message = & "$PSScriptRoot/describe-fault.ps1" $_ }
    $Outbox.Add(@{ Message = $message; IsLast = $true })
}
