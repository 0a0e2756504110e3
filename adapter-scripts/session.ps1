# The main thread of a session. It runs the worker in a runspace of its own, and relays that runspace's streams.
#
# Each frame is one line: a letter, then JSON. H is the greeting, R a reply, P an early part of one, F a fault,
# S a record of one of PowerShell's streams, and X says that user code ended the worker.
# An empty line is a heartbeat.
#
# The scripts of this folder call .NET directly where a cmdlet would do, because loading the built-in modules
# costs more than all the rest of a first call. PowerShell also compiles each member's name, and each operator for
# each type, on first use. So they prefer `$table['Key']`, `??`, `-is` and `-join`, which need that once or never.
# A name that any of PowerShell's type data has, such as Name, Value or Path, is compiled anew in each runspace. Where
# every command of a host would pay for that, they call its getter: `$member.get_Name()`.
using namespace System.Linq.Expressions
using namespace System.Management.Automation

param(
    [string] $Channel,
    # Run the worker in the console's own runspace, where PowerShell's debugger can prompt.
    [switch] $Console
)

$ErrorActionPreference = 'Stop'

# Like the console's own, this runspace loads the built-in modules only when a command of theirs is used.
function Open-Runspace {
    $opening = [runspacefactory]::CreateRunspace([initialsessionstate]::CreateDefault2())
    $opening.OpenAsync()
    $opening
}

$runspace = $Console ? $null : (Open-Runspace)

# Asynchronous, because Windows would otherwise make a write wait for the worker's read.
$pipe = [IO.Pipes.NamedPipeClientStream]::new('.', $Channel, [IO.Pipes.PipeDirection]::InOut, [IO.Pipes.PipeOptions]::Asynchronous)
$pipe.Connect(30000)
$utf8 = [Text.UTF8Encoding]::new($false)
$writer = [IO.StreamWriter]::new($pipe, $utf8, 65536)
$writer.NewLine = "`n"
$writer.AutoFlush = $true
$writer = [IO.TextWriter]::Synchronized($writer)

. "$PSScriptRoot/write-json.ps1"
$writer.WriteLine('H[' + $PID + ',' + (ConvertTo-JsonString $env:DSC_BRIDGE_TOKEN) + ',' +
    (ConvertTo-JsonString $PSVersionTable.PSVersion) + ',' + (ConvertTo-JsonString $PSHOME) + ',' +
    (ConvertTo-JsonString $env:PSModulePath) + ']')

$shared = @{
    Reader   = [IO.StreamReader]::new($pipe, $utf8, $false, 65536)
    Writer   = $writer
    Streams  = @()
    Worker   = "$PSScriptRoot/worker.ps1"
    Activity = 'idle'
}

# The worker lives in a module, so that user code sees none of its names and it can still reach the global scope.
$startWorker = @'
& ([psmoduleinfo]::new($true)) { & $args[0]['Worker'] @args } $args[0] {
    if ($args[0] -is [string]) {
        Microsoft.PowerShell.Core\Import-Module -Name $args[0] -PassThru -DisableNameChecking -Verbose:$false -Debug:$false
    }
    else {
        Microsoft.PowerShell.Core\Import-Module -ModuleInfo $args[0] -DisableNameChecking -Verbose:$false -Debug:$false
    }
}
'@

if ($Console) {
    . ([scriptblock]::Create($startWorker)) $shared
    [Environment]::Exit(0)
}

# An event handler must be plain .NET, as a script block could only run on this thread. It queues the event's sender,
# which keeps the records of all streams in order.
$events = [Collections.Concurrent.BlockingCollection[object]]::new()
[ParameterExpression[]] $parameters = [Expression]::Parameter([object]), [Expression]::Parameter([EventArgs])
$enqueue = [Expression]::Call([Expression]::Constant($events), $events.GetType().GetMethod('Add', [type[]] [object]), [Expression[]] $parameters[0])
$onRecord = [Expression]::Lambda([EventHandler[DataAddedEventArgs]], $enqueue, $parameters).Compile()
$onState = [Expression]::Lambda([EventHandler[PSInvocationStateChangedEventArgs]], $enqueue, $parameters).Compile()

try {
    do {
        $shared['Activity'] = 'idle'
        while ($runspace.RunspaceStateInfo.get_State() -eq 'Opening') { [Threading.Thread]::Sleep(1) }
        $worker = [powershell]::Create($runspace)
        $worker.add_InvocationStateChanged($onState)
        $streams = $worker.Streams
        $shared['Streams'] = $streams.Error, $streams.Warning, $streams.Information, $streams.Verbose, $streams.Debug, $streams.Progress
        foreach ($stream in $shared['Streams']) { $stream.add_DataAdded($onRecord) }
        $null = $worker.AddScript($startWorker).AddArgument($shared).BeginInvoke()

        $item = $null
        while ($true) {
            if (-not $events.TryTake([ref] $item, 250)) {
                # A call may block for ever. Only a failed write tells that the caller has gone meanwhile.
                if ($shared['Activity'] -eq 'busy') { $writer.WriteLine() }
            }
            elseif ($item -isnot [powershell]) {
                if ($item.Count -eq 0) { continue }
                if ($shared['Wanted']['Information'] -eq 'Continue' -or $item[0] -isnot [InformationRecord]) {
                    $describe ??= $ExecutionContext.InvokeCommand.GetCommand("$PSScriptRoot/describe-record.ps1", 'ExternalScript').ScriptBlock
                    $writer.WriteLine('S' + (& $describe $item[0]))
                }
                # Only now, because the worker holds a reply back until the streams are empty.
                $item.RemoveAt(0)
            }
            elseif ($item -eq $worker -and $worker.InvocationStateInfo.get_State() -in 'Completed', 'Failed', 'Stopped') { break }
        }

        if ($shared['Activity'] -eq 'renew') {
            $worker.Dispose()
            $runspace.Dispose()
            $runspace = Open-Runspace
            $shared['Renewed'] = $true
        }
        else {
            $writer.WriteLine('X' + (ConvertTo-JsonString $worker.InvocationStateInfo.Reason.Message))
        }
    } while ($shared['Activity'] -eq 'renew')
}
catch [IO.IOException] {
    [Diagnostics.Process]::GetCurrentProcess().Kill()
}

[Environment]::Exit(0)
