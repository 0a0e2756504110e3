# Dot-source this for the main thread's side of the workers. A worker is a runspace, with a thread that runs worker.ps1.
#
# Opening a runspace rewrites PSModulePath for the whole process, so none is opened while user code runs.
using namespace System.Collections.Concurrent
using namespace System.Linq.Expressions
using namespace System.Management.Automation

# Like the console's own, this runspace loads the built-in modules only when a command of theirs is used.
function New-Runspace {
    [runspacefactory]::CreateRunspace([initialsessionstate]::CreateDefault2())
}

# The worker lives in a module, so that user code sees none of its names. Its last argument imports a module, and is
# bound to the global scope, so that what a module's start-up scripts define stays visible to it.
function Get-WorkerStart {
    '& ([psmoduleinfo]::new($true)) { $file, $rest = $args; & $file @rest } @args {
        param([hashtable] $Parameters)
        Microsoft.PowerShell.Core\Import-Module @Parameters -PassThru -DisableNameChecking -Verbose:$false -Debug:$false
    }'
}

# All workers put their messages in one Outbox, and so do their streams, which keeps everything in order.
function New-WorkerTable([runspace] $First) {
    $outbox = [BlockingCollection[object]]::new()
    # An event handler must be plain .NET, as a script block could only run on the main thread. It queues the sender.
    [ParameterExpression[]] $parameters = [Expression]::Parameter([object]), [Expression]::Parameter([EventArgs])
    $enqueue = [Expression]::Call([Expression]::Constant($outbox), $outbox.GetType().GetMethod('Add', [type[]] [object]), [Expression[]] $parameters[0])
    @{
        Outbox   = $outbox
        OnRecord = [Expression]::Lambda([EventHandler[DataAddedEventArgs]], $enqueue, $parameters).Compile()
        OnState  = [Expression]::Lambda([EventHandler[PSInvocationStateChangedEventArgs]], $enqueue, $parameters).Compile()
        First    = $First
        Spares   = [Collections.Queue]::new()
        # By the path of their module, in which letter case counts.
        InUse    = [hashtable]::new()
    }
}

# With a $LikelyCaller there is time to spare, and the worker gets ready for that caller.
function Start-Worker([hashtable] $Workers, [hashtable] $LikelyCaller) {
    $runspace = $Workers['First'] ?? (New-Runspace)
    if ($Workers['First']) { $Workers['First'] = $null } else { $runspace.Open() }
    $shell = [powershell]::Create($runspace)
    $shell.add_InvocationStateChanged($Workers['OnState'])
    $streams = $shell.Streams
    foreach ($stream in $streams.Error, $streams.Warning, $streams.Information, $streams.Verbose, $streams.Debug, $streams.Progress) {
        $stream.add_DataAdded($Workers['OnRecord'])
    }
    $inbox = [BlockingCollection[object]]::new()
    $null = $shell.AddScript((Get-WorkerStart)).AddParameters([object[]] ("$PSScriptRoot/worker.ps1", $inbox, $Workers['Outbox']))
    $worker = @{ Shell = $shell; Inbox = $inbox; Ending = $shell.BeginInvoke() }
    if ($LikelyCaller) {
        $inbox.Add(@{ Kind = 'prepare'; Caller = $LikelyCaller })
        Send-Outbox $Workers $worker $LikelyCaller ([IO.TextWriter]::Null)
    }
    $worker
}

# Writes what the workers say, until this one has answered or ended.
function Send-Outbox([hashtable] $Workers, [hashtable] $Worker, [hashtable] $Caller, [IO.TextWriter] $Writer) {
    $item = $null
    while ($true) {
        # Only a failed write tells that the caller has gone.
        if (-not $Workers['Outbox'].TryTake([ref] $item, 250)) { $Writer.WriteLine('{"kind":"heartbeat"}') }
        elseif ($item -is [hashtable]) {
            $Writer.WriteLine($item['Message'])
            if ($item['IsLast']) { return }
        }
        elseif ($item -isnot [powershell]) {
            if ($item.Count -eq 0) { continue }
            # No preference keeps Write-Host from making its records, so they are dropped where nobody would see them.
            if ($Caller['ShowsInformation'] -or $item[0] -isnot [InformationRecord]) {
                $Writer.WriteLine((& "$PSScriptRoot/describe-record.ps1" $item[0]))
            }
            $item.RemoveAt(0)
        }
        elseif ($item -eq $Worker.Shell -and $item.InvocationStateInfo.State -in 'Completed', 'Failed', 'Stopped') {
            $Writer.WriteLine('{"kind":"exited","reason":' + (ConvertTo-JsonString $item.InvocationStateInfo.Reason.Message) + '}')
            return
        }
    }
}

function Invoke-InWorker([hashtable] $Workers, [hashtable] $Job, [IO.TextWriter] $Writer) {
    $owner = $Job['Kind'] -eq 'runScript' ? 'scripts' : $Job['Request'].GetProperty('module').GetString()
    $worker = ($Workers['InUse'][$owner] ??= $Workers['Spares'].Count ? $Workers['Spares'].Dequeue() : (Start-Worker $Workers))
    $worker['Inbox'].Add($Job)
    Send-Outbox $Workers $worker $Job['Caller'] $Writer
}

# The console shows the streams itself.
function Invoke-InConsole([hashtable] $Job, [IO.TextWriter] $Writer) {
    $inbox, $outbox = [BlockingCollection[object]]::new(), [BlockingCollection[object]]::new()
    $inbox.Add($Job)
    $inbox.CompleteAdding()
    . ([scriptblock]::Create((Get-WorkerStart))) "$PSScriptRoot/worker.ps1" $inbox $outbox
    foreach ($item in $outbox) { $Writer.WriteLine($item.Message) }
}

# Ends every worker that has been used. It starts as many new ones, within a limit, until the $NextLine has come.
function Reset-WorkerTable([hashtable] $Workers, [hashtable] $LastCaller, [Threading.Tasks.Task] $NextLine) {
    $wanted = [Math]::Clamp($Workers.InUse.Count, 1, 8)
    foreach ($worker in $Workers.InUse.Values) {
        $worker.Inbox.CompleteAdding()
        $null = $worker.Ending.AsyncWaitHandle.WaitOne()
        $worker.Shell.Runspace.Dispose()
        $worker.Shell.Dispose()
    }
    $Workers.InUse.Clear()
    $leftOver = $null
    while ($Workers.Outbox.TryTake([ref] $leftOver)) { }
    while ($Workers.Spares.Count -lt $wanted -and -not $NextLine.IsCompleted) { $Workers.Spares.Enqueue((Start-Worker $Workers $LastCaller)) }
}
