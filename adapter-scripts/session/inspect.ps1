# Answers `inspect`: tells what user code has left that new runspaces would not undo.
param([hashtable] $Workers)

$traces = @(if ($Workers) {
        foreach ($assembly in [AppDomain]::CurrentDomain.GetAssemblies()) {
            if (-not $assembly.IsDynamic -or $assembly.FullName -notlike 'PowerShell Class Assembly*') { continue }
            foreach ($type in $assembly.GetTypes()) {
                if ($type.GetProperties('Public, Static, DeclaredOnly').Count) { 'a static property' }
            }
        }

        # A thread job has a runspace of its own, and any other job is a child process, which Node looks for.
        Import-Module (Get-BuiltInModulePath) -Global -Verbose:$false
        $open = (Get-Runspace).Where({ $_.RunspaceStateInfo.State -notin 'Closed', 'Broken' })
        if ($open.Count -gt 1 + $Workers['InUse'].Count + $Workers['Spares'].Count) { 'a running job' }

        if ((Get-ConsoleEncoding) -ne $Workers['Encoding']) { 'another console encoding' }
    })
'{"leftOver":' + (ConvertTo-JsonItem (, $traces[0])) + ',"bytes":' + [Environment]::WorkingSet + '}'
