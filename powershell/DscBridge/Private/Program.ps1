# Runs one of the package's programs. PowerShell's own way to call a program would use the console's code page, and
# could not tell stderr's lines as they come while it gathers stdout.

# dsc takes up to five seconds to end its children and say what it had changed.
$script:StopMilliseconds = 7000
# Only something that a resource has left running keeps a pipe open for this long after the program's end.
$script:DrainMilliseconds = 2000

$script:FailureOfExitCode = @{
    1 = 'InvalidArgument'
    3 = 'OutputFailed'
    4 = 'InvalidInput'
    5 = 'InvalidDocument'
    6 = 'Interrupted'
    7 = 'ResourceNotFound'
}

function New-StartInfo([Management.Automation.PSCmdlet] $Cmdlet, [string] $File, [string[]] $ArgumentList) {
    $utf8 = [Text.UTF8Encoding]::new($false)
    $info = [Diagnostics.ProcessStartInfo]::new($File)
    foreach ($argument in $ArgumentList) { $info.ArgumentList.Add($argument) }
    $info.WorkingDirectory = $Cmdlet.SessionState.Path.CurrentFileSystemLocation.ProviderPath
    $info.RedirectStandardInput = $info.RedirectStandardOutput = $info.RedirectStandardError = $true
    $info.StandardInputEncoding = $info.StandardOutputEncoding = $info.StandardErrorEncoding = $utf8
    $info
}

# Takes the line of stderr that has come, and asks for the next unless that was the end.
function Read-NextLine([hashtable] $Run) {
    $line = $Run.Line.Result
    $Run.Line = $null -eq $line ? $null : $Run.Process.StandardError.ReadLineAsync()
    $line
}

# Feeds stdin and reads stderr until the program has ended. Waits are short, since Ctrl-C acts between statements.
function Watch-Program([hashtable] $Run, [hashtable] $Relay, [IO.MemoryStream] $Stdin) {
    $process = $Run.Process
    $pipe = $process.StandardInput.BaseStream
    $writing = $Stdin ? $Stdin.CopyToAsync($pipe) : [Threading.Tasks.Task]::CompletedTask
    $quiet = [Diagnostics.Stopwatch]::new()
    while ($quiet.ElapsedMilliseconds -lt $script:DrainMilliseconds) {
        if ($writing -and $writing.IsCompleted) {
            # It has failed where the program ended without reading, which the exit code tells.
            $pipe.Dispose()
            $writing = $null
        }
        if (-not $Run.Line) {
            if ($process.WaitForExit(50) -and $Run.Reading.Wait(50)) { return }
        }
        elseif ($Run.Line.Wait($writing ? 5 : 50)) {
            $line = Read-NextLine -Run $Run
            if ($line) { Write-TraceLine -Relay $Relay -Line $line }
            $quiet.Reset()
            continue
        }
        if ($process.HasExited) { $quiet.Start() }
    }
}

# Ends a program whose caller has been stopped, and shows what it says of the changes that it had made.
function Stop-Program([hashtable] $Run, [hashtable] $Relay) {
    $process = $Run.Process
    $grace = $script:StopMilliseconds
    if ($IsWindows) {
        # There is no signal to send. If it shares our console it has had the Ctrl-C too, and is quick to end.
        $grace = 1500
    }
    elseif (-not $process.HasExited) {
        # .NET can send only SIGKILL.
        $command = [string[]] ('-c', "kill -TERM $($process.Id) 2>/dev/null")
        [Diagnostics.Process]::Start('/bin/sh', $command).WaitForExit()
    }
    $clock = [Diagnostics.Stopwatch]::StartNew()
    while ($Run.Line -and $clock.ElapsedMilliseconds -lt $grace) {
        if (-not $Run.Line.Wait(50)) { continue }
        $line = Read-NextLine -Run $Run
        $trace = Read-TraceLine -Relay $Relay -Line $line
        if ($line -and $trace.Level -eq 'ERROR') { $Relay.Errors.Add($trace.Message) }
    }
    if (-not $process.WaitForExit(200)) {
        $process.Kill($true)
        $null = $process.WaitForExit($script:StopMilliseconds)
        $Relay.Errors.Add('dsc was ended before it had finished. What it had changed stays changed.')
    }
    # The streams of a stopped pipeline take nothing more.
    foreach ($message in $Relay.Errors) { $Host.UI.WriteWarningLine($message) }
}

# All that went wrong is one record, written at the end. Were each written as it came, -ErrorAction Stop would cut a
# set short, and hide the later message that says what had been changed.
function Write-ProgramFailure([hashtable] $Relay, [string] $Name, [int] $ExitCode, [string] $Target) {
    $messages = @($Relay.Errors)
    if (-not $messages) { $messages = @("$Name ended with exit code $ExitCode, and gave no reason.") }
    $id = $script:FailureOfExitCode[$ExitCode] ?? 'OperationFailed'
    $data = @{ ExitCode = $ExitCode; Messages = [string[]] $messages }
    $message = $messages -join [Environment]::NewLine
    Write-Failure -Cmdlet $Relay.Cmdlet -Id $id -Message $message -Target $Target -Data $data
}

# Gives the exit code, whether that is an answer, and the text of stdout. It gives nothing if the program did not start.
function Invoke-Program {
    param(
        [Management.Automation.PSCmdlet] $Cmdlet,
        [ValidateSet('dsc', 'dsc-bridge')] [string] $Name = 'dsc',
        [string[]] $ArgumentList,
        # A stream, because module logging records the text of any parameter that has one.
        [IO.MemoryStream] $Stdin,
        # The place in the caller's objects of each line of the document.
        [string[]] $Places,
        # What the error record is about.
        [string] $Target,
        # The exit codes that are an answer, and no failure.
        [int[]] $Answers = 0,
        [switch] $IgnoreFailure
    )
    $program = Find-Program -Name $Name
    if ($program.ContainsKey('Problem')) {
        return Write-Failure -Cmdlet $Cmdlet -Id ProgramNotFound -Message $program.Problem -Target $Name
    }
    $arguments = $program.Arguments + (Get-TraceFlag -Name $Name) + $ArgumentList
    $Cmdlet.WriteVerbose("Running $($program.File) $arguments")
    $relay = New-Relay -Cmdlet $Cmdlet -Places $Places
    $stdout = [IO.MemoryStream]::new()
    $run = @{ Process = $null; Line = $null; Reading = $null }
    $exitCode = $problem = $null
    try {
        try {
            $info = New-StartInfo -Cmdlet $Cmdlet -File $program.File -ArgumentList $arguments
            $run.Process = [Diagnostics.Process]::Start($info)
        }
        catch [ComponentModel.Win32Exception] {
            $problem = $_.Exception.Message
        }
        if ($problem) {
            return Write-Failure -Cmdlet $Cmdlet -Id ProgramNotStarted -Message $problem -Target $Name
        }
        $run.Reading = $run.Process.StandardOutput.BaseStream.CopyToAsync($stdout)
        $run.Line = $run.Process.StandardError.ReadLineAsync()
        Watch-Program -Run $run -Relay $relay -Stdin $Stdin
        $exitCode = $run.Process.ExitCode
    }
    finally {
        if ($run.Process) {
            if ($null -eq $exitCode) { Stop-Program -Run $run -Relay $relay }
            $run.Process.Dispose()
        }
    }
    $succeeded = $exitCode -in $Answers
    Complete-Relay -Relay $relay -HasFailed:(-not $succeeded)
    if (-not $IgnoreFailure -and ($relay.Errors.Count -gt 0 -or -not $succeeded)) {
        Write-ProgramFailure -Relay $relay -Name $Name -ExitCode $exitCode -Target $Target
    }
    @{ ExitCode = $exitCode; Succeeded = $succeeded; Output = [Text.Encoding]::UTF8.GetString($stdout.ToArray()) }
}

# The values that a program has printed, one to a line. After a failure there are none, unless it was told to go on.
function Read-ProgramOutput([hashtable] $Run) {
    if (-not $Run) { return }
    foreach ($line in $Run.Output.Split("`n", [StringSplitOptions] 'RemoveEmptyEntries, TrimEntries')) {
        , (ConvertFrom-EngineJson -Text $line)
    }
}
