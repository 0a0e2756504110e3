# Dot-source this for the main thread's side of the workers. A worker is a runspace, with a thread that runs worker.ps1.
#
# Opening a runspace rewrites PSModulePath for the whole process, so none is opened while user code runs.
using namespace System.Collections.Concurrent
using namespace System.Linq.Expressions
using namespace System.Management.Automation

# The worker lives in a module, so that user code sees none of its names. Its last argument imports a module, and is
# bound to the global scope, so that what a module's start-up scripts define stays visible to it.
function Get-WorkerStart {
    '& ([psmoduleinfo]::new($true)) { $file, $rest = $args; & $file @rest } @args {
        param([hashtable] $Parameters)
        Microsoft.PowerShell.Core\Import-Module @Parameters -PassThru -DisableNameChecking -Verbose:$false -Debug:$false
    }'
}

function Get-ConsoleEncoding {
    "$([Console]::InputEncoding.CodePage) $([Console]::OutputEncoding.CodePage)"
}

function New-WorkerTable([hashtable] $Channel) {
    @{
        Channel   = $Channel
        # It gets each request that a worker hands back, each stream that has new records, and each change of state.
        Outbox    = [BlockingCollection[object]]::new()
        # Like the console's own, it loads the built-in modules only when a command of theirs is used.
        State     = [initialsessionstate]::CreateDefault2()
        Spares    = [Collections.Queue]::new()
        Wanted    = 0
        # How much had been allocated when garbage was last collected.
        Collected = 0
        # Whether no worker has been started yet.
        IsCold    = $true
        # As it was before any user code ran.
        Encoding  = Get-ConsoleEncoding
        # By their owner, in whose path letter case counts.
        InUse     = [hashtable]::new()
    }
}

# An event handler that queues its sender. It must be plain .NET, as a script block could only run on the main thread.
function New-QueuingHandler([type] $Type, [BlockingCollection[object]] $Queue) {
    [ParameterExpression[]] $parameters = [Expression]::Parameter([object]), [Expression]::Parameter([EventArgs])
    $enqueue = [Expression]::Call([Expression]::Constant($Queue), $Queue.GetType().GetMethod('Add', [type[]] [object]), [Expression[]] $parameters[0])
    [Expression]::Lambda($Type, $enqueue, $parameters).Compile()
}

# Starts a worker on its first request.
function Start-Worker([hashtable] $Workers, [hashtable] $Request) {
    $runspace = [runspacefactory]::CreateRunspace($Workers['State'])
    $runspace.Open()
    $shell = [powershell]::Create($runspace)
    $all = $shell.Streams
    $streams = $all.get_Error(), $all.Warning, $all.Information, $all.Verbose, $all.Debug, $all.Progress
    $inbox, $outbox = [BlockingCollection[object]]::new(), $Workers['Outbox']
    $inbox.Add($Request)
    $arguments = "$PSScriptRoot/worker.ps1", $Workers['Channel'], $inbox, $outbox, $streams
    $ending = $shell.AddScript((Get-WorkerStart)).AddParameters($arguments).BeginInvoke()

    # The handlers are slow to make, so the worker runs meanwhile. What they may have missed is queued once more.
    $shell.add_InvocationStateChanged(($Workers['OnState'] ??= New-QueuingHandler ([EventHandler[PSInvocationStateChangedEventArgs]]) $outbox))
    $outbox.Add($shell)
    foreach ($stream in $streams) {
        $stream.add_DataAdded(($Workers['OnRecord'] ??= New-QueuingHandler ([EventHandler[DataAddedEventArgs]]) $outbox))
        for ($missed = $stream.Count; $missed -gt 0; $missed--) { $outbox.Add($stream) }
    }
    if ($Workers['IsCold'] -and $Request['Kind'] -eq 'callResource') {
        # It only saves time, so whatever keeps it from running must not end the call.
        $null = try { & "$PSScriptRoot/rehearse.ps1" } catch { $_ }
    }
    $Workers['IsCold'] = $false
    @{ Shell = $shell; Inbox = $inbox; Ending = $ending }
}

# Relays the streams until the worker hands a request back, which this gives.
function Wait-Worker([hashtable] $Workers, [hashtable] $Worker) {
    $channel, $item = $Workers['Channel'], $null
    while ($true) {
        if (-not $Workers['Outbox'].TryTake([ref] $item, 250)) {
            # A call may block for ever. Only a failed write tells that the caller has gone meanwhile.
            if ($channel['IsBusy']) { $channel['Writer'].WriteLine('{"kind":"heartbeat"}') }
        }
        elseif ($item -is [hashtable]) { return $item }
        elseif ($item -isnot [powershell]) {
            if ($item.Count -eq 0) { continue }
            # No preference keeps Write-Host from making its records, so they are dropped where nobody would see them.
            if ($channel['Caller'].ShowsInformation -or $item[0] -isnot [InformationRecord]) {
                $channel['Writer'].WriteLine((& "$PSScriptRoot/describe-record.ps1" $item[0]))
            }
            # Only now, because the worker holds its answer back until the streams are empty.
            $item.RemoveAt(0)
        }
        elseif ($item -eq $Worker['Shell'] -and $item.InvocationStateInfo.get_State() -in 'Completed', 'Failed', 'Stopped') {
            $channel['Writer'].WriteLine('{"kind":"exited","reason":' + (ConvertTo-JsonString $item.InvocationStateInfo.Reason.Message) + '}')
            return @{ Kind = 'end' }
        }
    }
}

# Has the worker of its owner answer a request, and all that follow it for that owner. It gives the next.
function Invoke-InWorker([hashtable] $Workers, [hashtable] $Request) {
    $worker = $Workers['InUse'][$Request['Owner']]
    if (-not $worker -and $Workers['Spares'].Count) { $worker = $Workers['Spares'].Dequeue() }
    if ($worker) { $worker['Inbox'].Add($Request) } else { $worker = Start-Worker $Workers $Request }
    $Workers['InUse'][$Request['Owner']] = $worker
    Wait-Worker $Workers $worker
}

# The same on this thread. The console shows the streams itself.
function Invoke-InConsole([hashtable] $Channel, [hashtable] $Request) {
    $inbox, $outbox = [BlockingCollection[object]]::new(), [BlockingCollection[object]]::new()
    $inbox.Add($Request)
    $inbox.CompleteAdding()
    $null = . ([scriptblock]::Create((Get-WorkerStart))) "$PSScriptRoot/worker.ps1" $Channel $inbox $outbox @()
    $outbox.Count ? $outbox.Take() : @{ Kind = 'end' }
}

# Answers `renew`. Commands tend to come in bursts, so spare workers are wanted for two more like the last.
function Stop-UsedWorker([hashtable] $Workers) {
    $Workers['Wanted'] = [Math]::Clamp(2 * $Workers['InUse'].Count, 2, 8)
    foreach ($worker in $Workers['InUse'].get_Values()) {
        $worker['Inbox'].CompleteAdding()
        $null = $worker['Ending'].AsyncWaitHandle.WaitOne()
        $worker['Shell'].Runspace.Dispose()
        $worker['Shell'].Dispose()
    }
    $Workers['InUse'].Clear()
    # The last caller's folder could otherwise not be unmounted, or on Windows removed.
    [Environment]::CurrentDirectory = $PSHOME
    $leftOver = $null
    while ($Workers['Outbox'].TryTake([ref] $leftOver)) { }
    # Garbage is collected now, when little is in use and nobody waits, and not in the middle of the next command.
    if ([GC]::GetTotalAllocatedBytes() - $Workers['Collected'] -gt 16MB) {
        [GC]::Collect(1)
        $Workers['Collected'] = [GC]::GetTotalAllocatedBytes()
    }
    'null'
}

# Answers `prepare`, with whether more are wanted.
function Add-SpareWorker([hashtable] $Workers) {
    if ($Workers['Spares'].Count -lt $Workers['Wanted']) {
        $worker = Start-Worker $Workers @{ Kind = 'prepare' }
        $null = Wait-Worker $Workers $worker
        $Workers['Spares'].Enqueue($worker)
    }
    $Workers['Spares'].Count -lt $Workers['Wanted'] ? 'true' : 'false'
}
