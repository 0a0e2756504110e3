# Runs a script block in a scope of its own. This is a file because `exit` ends the nearest file, and nothing more.
param([psmoduleinfo] $Scope, [scriptblock] $Block, [object[]] $Arguments, [hashtable] $Ending)

& $Scope $Block @Arguments
$Ending.Returned = $true
