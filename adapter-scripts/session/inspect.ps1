# Answers `inspect`: tells what user code has left that new runspaces would not undo.
param([hashtable] $Workers)

function Test-ThreadPoolIdle {
    $most = $free = $ports = 0
    [Threading.ThreadPool]::GetMaxThreads([ref] $most, [ref] $ports)
    [Threading.ThreadPool]::GetAvailableThreads([ref] $free, [ref] $ports)
    $free -eq $most -and [Threading.ThreadPool]::PendingWorkItemCount -eq 0
}

$traces = @(if ($Workers) {
        # It may have been interrupted at a question, and PowerShell keeps the blocks that were parsed with its keywords.
        if (@($Workers['InUse'].get_Keys()) -like 'configuration *') { 'a configuration' }

        foreach ($assembly in [AppDomain]::CurrentDomain.GetAssemblies()) {
            if (-not $assembly.IsDynamic -or $assembly.FullName -notlike 'PowerShell Class Assembly*') { continue }
            foreach ($type in $assembly.GetTypes()) {
                if ($type.GetProperties('Public, Static, DeclaredOnly').Count) { 'a static property' }
            }
        }

        # The pool also opens the runspace of a job that has only just begun, so this comes before those are counted.
        $deadline = [Environment]::TickCount64 + 1000
        while (-not (Test-ThreadPoolIdle)) {
            if ([Environment]::TickCount64 -gt $deadline) { 'a running task'; break }
            [Threading.Thread]::Sleep(1)
        }

        # A thread job has a runspace of its own, and any other job is a child process, which Node looks for.
        Import-Module (Get-BuiltInModulePath) -Global -Verbose:$false
        $open = (Get-Runspace).Where({ $_.RunspaceStateInfo.get_State() -notin 'Closed', 'Broken' })
        if ($open.Count -gt 1 + $Workers['InUse'].Count + $Workers['Spares'].Count) { 'a running job' }

        if ((Get-ConsoleEncoding) -ne $Workers['Encoding']) { 'another console encoding' }
    })
'{"leftOver":' + (ConvertTo-JsonItem (, $traces[0])) + ',"bytes":' + [Environment]::WorkingSet + '}'
