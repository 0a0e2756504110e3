# Gives a copy of a function whose CimInstance parameters take any object, and so the stand-ins of new-cim-instance.ps1.
# Every character keeps its line and column, so that errors still point into the module's file.
using namespace System.Management.Automation.Language

param([Management.Automation.FunctionInfo] $Command)

$definition = $Command.ScriptBlock.Ast
$extent = $definition.Extent
$text = $extent.Text
foreach ($constraint in @($definition.Parameters.Attributes; $definition.Body.ParamBlock.Parameters.Attributes)) {
    if ($constraint -isnot [TypeConstraintAst] -or $constraint.TypeName.FullName -notmatch '\bCimInstance\b') { continue }
    $start, $length = ($constraint.Extent.StartOffset - $extent.StartOffset), $constraint.Extent.Text.Length
    $text = $text.Remove($start, $length).Insert($start, ($constraint.TypeName.IsArray ? '[object[]]' : '[object]').PadRight($length))
}

$root = $definition
while ($root.Parent) { $root = $root.Parent }
$usings = (@($root.UsingStatements).Where({ $_.UsingStatementKind -eq 'Namespace' }).Extent.Text) -join '; '
$margin = "$usings;" + "`n" * ($extent.StartLineNumber - 1) + ' ' * ($extent.StartColumnNumber - 1)
$copy = [Parser]::ParseInput($margin + $text, $extent.File, [ref] $null, [ref] $null)

# Defining the function in a scope of its own, and taking it from there, leaves the module as it was.
& $Command.Module { . $args[0]; $ExecutionContext.InvokeCommand.GetCommand($args[1], 'Function') } $copy.GetScriptBlock() $Command.Name
