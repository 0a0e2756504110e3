# Calls methods of a class resource, or functions of a function-based one, each on a new instance.
#
# The request is [module path, file, name, input, step...], and a step is its method, its style and perhaps a file and
# line to stop at, joined by NUL. The reply to each step is [results, restart needed]. A method has one result, but an
# export has many, and gives them in several replies. All replies but the last go out as they come.
#
# Dot-source nothing here: PowerShell would then give this script no fast local variables.
param([Text.Json.JsonElement] $Request)

$modulePath, $file, $name, $members, $steps = @($Request.EnumerateArray())
$key = $modulePath.GetString() + '|' + $name.GetString()
$reply = $null

# A stray `break` in user code ends this loop, and the empty reply tells of it.
foreach ($step in $steps) {
    $method, $style, $breakFile, $breakLine = $step.GetString().Split([char] 0)
    if ($reply -is [string]) {
        $Shared['Writer'].WriteLine('P' + $reply)
        $reply = $null
        $null = $RestoreCaller.InvokeReturnAsIs(@())
    }

    $resource = ($SessionStore[$key] ??= & (Get-Script 'load-resource') $modulePath.GetString() $file.GetString() $name.GetString() ($style -eq 'function'))
    $lastModule = $SessionStore['LastModule']
    if (-not $resource['Module'].Equals($lastModule)) {
        if ($lastModule -is [psmoduleinfo] -and $resource['Modules'] -is [array]) { & (Get-Script 'export-again') $resource }
        $SessionStore['LastModule'] = $resource['Module']
    }
    $global:DSCMachineStatus = 0

    if ($style -eq 'instance' -and $breakFile -isnot [string]) {
        $target = ($resource[$method] ??= $resource['Type'].GetMethod($method, [Reflection.BindingFlags] 'Public, Instance, IgnoreCase', [type]::EmptyTypes))
        $results = $InvokeMethod.Invoke($target, $Unwrapped, $null, ($NewInstance.InvokeReturnAsIs(($resource['Type'], $members))[0], $Unwrapped, $null, $null, $null), $null)
    }
    else { $results = & (Get-Script 'call-in-style') $resource $method $style $members $breakFile $breakLine }

    if ($method -eq 'Export') {
        $all, $sent, $batch = [Collections.ArrayList]::new(@($results)), 0, 250
        for (; $all.Count - $sent -gt $batch; $sent += $batch) {
            $Shared['Writer'].WriteLine('P[[' + ((ConvertTo-JsonItem $all.GetRange($sent, $batch)) -join ',') + '],false]')
        }
        $json = (ConvertTo-JsonItem $all.GetRange($sent, $all.Count - $sent)) -join ','
    }
    elseif ($results -is [bool]) { $json = $results ? 'true' : 'false' }
    elseif ($style -eq 'function') { $json = (ConvertTo-JsonItem @($results)) -join ',' }
    else { $json = $ConvertToJsonItem.InvokeReturnAsIs((, (, $results))) }
    $reply = '[[' + $json + ($global:DSCMachineStatus -eq 1 ? '],true]' : '],false]')
}
$reply
