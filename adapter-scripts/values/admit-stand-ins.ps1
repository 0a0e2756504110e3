# Lets a function-based resource work with the stand-ins of new-cim-instance.ps1, where there is no CIM.
#
# Each function that the $Modules and their helper modules can call, and that names the type CimInstance, is replaced by a
# copy that names another. The copy keeps its file and its lines, so that errors still point into the module.
using namespace System.Management.Automation
using namespace System.Management.Automation.Language

param([psmoduleinfo[]] $Modules)

$cimType = '(?:(?:Microsoft\.)?Management\.Infrastructure\.)?CimInstance'
$inBrackets = "(?<=\[\s*)$cimType(?=\s*(?:\[\])?\s*\](?!::))"

function Copy-Function([FunctionInfo] $Function) {
    $root = $Function.ScriptBlock.Ast
    $extent = $root.Extent
    while ($root.Parent) { $root = $root.Parent }
    $usings = (@($root.UsingStatements).Where({ $_.UsingStatementKind -eq 'Namespace' }).Extent.Text) -join '; '
    $margin = "$usings;" + "`n" * ($extent.StartLineNumber - 1) + ' ' * ($extent.StartColumnNumber - 1)
    # Nearly any value is a [psobject], and any plain array an [object[]], so neither would do in a test of a type.
    $text = $extent.Text -replace "(?<=-is(?:not)?\s*\[)$cimType(?=\])", 'System.Management.Automation.PSCustomObject' -replace $inBrackets, 'psobject'
    $definition = [Parser]::ParseInput($margin + $text, $extent.File, [ref] $null, [ref] $null).GetScriptBlock()
    # It is defined within its own module, whose private names it uses.
    & $Function.ScriptBlock.Module { . $args[0]; $ExecutionContext.InvokeCommand.GetCommand($args[1], 'Function').ScriptBlock } $definition ($Function.ScriptBlock.Ast.Name -replace '^\w+:')
}

foreach ($each in $Modules.ForEach({ Get-ModuleTree $_ })) {
    foreach ($function in @(& $each { $ExecutionContext.InvokeCommand.GetCommands('*', 'Function', $true) })) {
        $block = $function.ScriptBlock
        if (-not $block.Module -or $block.Ast -isnot [FunctionDefinitionAst] -or $block.Ast.Extent.Text -notmatch $inBrackets) { continue }
        $null = & $each { $ExecutionContext.InvokeProvider.Item.Set("function:script:$($args[0])", $args[1], $true, $true) } $function.Name (Copy-Function $function)
    }
}
