# The main thread of a session. It answers the requests that run no user code, hands the others to the worker of their
# runspace, and writes every message. docs/protocol.md describes the messages.
#
# These scripts call .NET directly where a cmdlet would do, because loading the built-in modules costs more than all the
# rest of a first call. A member whose name any of PowerShell's type data has, such as Name, Value or Path, is compiled
# anew in each runspace, so what every call runs uses its getter: `$member.get_Name()`.
using namespace System.Text.Json

param(
    [string] $Channel,
    # Run user code in the console's own runspace, where PowerShell's debugger can prompt.
    [switch] $Console
)

$ErrorActionPreference = 'Stop'

. "$PSScriptRoot/workers.ps1"
# It opens while the channel does.
$firstRunspace = New-Runspace
$firstRunspace.OpenAsync()

. "$PSScriptRoot/caller.ps1"
. "$PSScriptRoot/../values/out.ps1"

# Asynchronous, because Windows would otherwise make a write wait for a read.
$pipe = [IO.Pipes.NamedPipeClientStream]::new('.', $Channel, [IO.Pipes.PipeDirection]::InOut, [IO.Pipes.PipeOptions]::Asynchronous)
$pipe.Connect(30000)
$utf8 = [Text.UTF8Encoding]::new($false)
$reader = [IO.StreamReader]::new($pipe, $utf8, $false, 65536)
$writer = [IO.StreamWriter]::new($pipe, $utf8, 65536)
$writer.NewLine = "`n"
$writer.AutoFlush = $true
$writer.WriteLine('{"kind":"greeting","token":' + (ConvertTo-JsonString $env:DSC_BRIDGE_TOKEN) + ',"pid":' + $PID +
    ',"version":' + (ConvertTo-JsonString $PSVersionTable.PSVersion) + ',"psHome":' + (ConvertTo-JsonString $PSHOME) +
    ',"modulePath":' + (ConvertTo-JsonString $env:PSModulePath) + '}')

while ($firstRunspace.RunspaceStateInfo.get_State() -eq 'Opening') { [Threading.Thread]::Sleep(5) }
$options = [JsonDocumentOptions]::new()
$options.MaxDepth = 1024
$culture = [cultureinfo]::CurrentCulture
$caller = $workers = $nextLine = $null
$hasDiscovery = $isInUserCode = $false

try {
    while (($line = $nextLine ? $nextLine.GetAwaiter().GetResult() : $reader.ReadLine()) -is [string]) {
        $nextLine = $null
        $request = [JsonDocument]::Parse($line, $options).RootElement
        $kind = $request.GetProperty('kind').GetString()
        if ($kind -eq 'caller') { $caller = Read-Caller $request $culture }
        elseif ($kind -in 'callResource', 'runScript', 'callSchemaMethod') {
            $job = @{ Kind = $kind; Request = $request; Caller = $caller }
            $isInUserCode = $true
            if ($Console) { Invoke-InConsole $job $writer } else { Invoke-InWorker ($workers ??= New-WorkerTable $firstRunspace) $job $writer }
            $isInUserCode = $false
        }
        elseif ($kind -eq 'renew') {
            $nextLine = $reader.ReadLineAsync()
            Reset-WorkerTable ($workers ??= New-WorkerTable $firstRunspace) $caller $nextLine
        }
        else {
            try {
                $value = switch ($kind) {
                    'ping' { 'null' }
                    'inspect' { & "$PSScriptRoot/inspect.ps1" }
                    default {
                        if (-not $hasDiscovery) { . "$PSScriptRoot/../discovery/requests.ps1" }
                        $hasDiscovery = $true
                        Invoke-Discovery $kind $request $caller
                    }
                }
                $writer.WriteLine('{"kind":"reply","value":' + $value + '}')
            }
            catch { $writer.WriteLine((& "$PSScriptRoot/describe-fault.ps1" $_)) }
        }
    }
}
catch [IO.IOException] {
    # The caller has gone, perhaps during a call that blocks for ever.
    if ($isInUserCode) { [Diagnostics.Process]::GetCurrentProcess().Kill() }
}

# Threads that user code left running must not keep the process alive.
[Environment]::Exit(0)
