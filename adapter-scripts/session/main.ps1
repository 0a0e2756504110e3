# The main thread of a session. It answers the requests that run no user code, and hands each other one to the worker of
# its runspace. docs/protocol.md describes the messages.
#
# These scripts call .NET directly where a cmdlet would do, because loading the built-in modules costs more than all the
# rest of a first call. A member whose name any of PowerShell's type data has, such as Name, Value or Path, is compiled
# anew in each runspace, so what every call runs uses its getter: `$member.get_Name()`.
param(
    [string] $Address,
    # Run user code in the console's own runspace, where PowerShell's debugger can prompt.
    [switch] $Console
)

$ErrorActionPreference = 'Stop'
if ($ExecutionContext.SessionState.LanguageMode -ne 'FullLanguage') {
    "The language mode is $($ExecutionContext.SessionState.LanguageMode)."
    exit 1
}
# The console is our own, and the tools that a resource runs take their encoding from it.
if ($IsWindows) { [Console]::InputEncoding = [Console]::OutputEncoding = [Text.UTF8Encoding]::new($false) }

. "$PSScriptRoot/channel.ps1"
. "$PSScriptRoot/../values/out.ps1"

$channel = Open-Channel $Address
$channel['Writer'].WriteLine('{"kind":"greeting","token":' + (ConvertTo-JsonString $env:DSC_BRIDGE_TOKEN) + ',"pid":' + $PID +
    ',"version":' + (ConvertTo-JsonString $PSVersionTable.PSVersion) + ',"psHome":' + (ConvertTo-JsonString $PSHOME) +
    ',"modulePath":' + (ConvertTo-JsonString $env:PSModulePath) + '}')

$workers = $null
$hasDiscovery = $false
try {
    $request = Read-Request $channel
    while ($request['Kind'] -ne 'end') {
        if (-not $workers -and ($request['Owner'] -or $request['Kind'] -eq 'renew')) {
            . "$PSScriptRoot/workers.ps1"
            $workers = New-WorkerTable $channel
        }
        if ($request['Owner']) {
            $request = $Console ? (Invoke-InConsole $channel $request) : (Invoke-InWorker $workers $request)
            continue
        }
        try {
            $value = switch ($request['Kind']) {
                'ping' { 'null' }
                'inspect' { & "$PSScriptRoot/inspect.ps1" $workers }
                'describeUser' { & "$PSScriptRoot/describe-user.ps1" $request['Fields'].GetProperty('directory').GetString() }
                'renew' { Stop-UsedWorker $workers }
                'prepare' { Add-SpareWorker $workers }
                default {
                    if (-not $hasDiscovery) { . "$PSScriptRoot/../discovery/requests.ps1" }
                    $hasDiscovery = $true
                    Invoke-Discovery $request['Kind'] $request['Fields'] $channel
                }
            }
            $message = '{"kind":"reply","value":' + $value + '}'
        }
        catch { $message = & "$PSScriptRoot/describe-fault.ps1" $_ }
        $channel['Writer'].WriteLine($message)
        $request = Read-Request $channel
    }
}
catch [IO.IOException] {
    # The caller has gone, perhaps during a call that blocks for ever.
    if ($channel['IsBusy']) { [Diagnostics.Process]::GetCurrentProcess().Kill() }
}

# Threads that user code left running must not keep the process alive.
[Environment]::Exit(0)
