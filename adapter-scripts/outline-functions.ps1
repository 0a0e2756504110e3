# Gives outline.ps1 a line of JSON for each *-TargetResource function of a parsed script.
using namespace System.Management.Automation.Language

param([ScriptBlockAst] $Script)

$isFunction = [type].GetMethod('IsInstanceOfType').CreateDelegate([Func[Ast, bool]], [FunctionDefinitionAst])

foreach ($function in $Script.FindAll($isFunction, $false)) {
    if ($function.Name -notmatch '(\w+-TargetResource)$') { continue }
    $name = $Matches[1]
    $body = $function.Body
    $parameters = foreach ($parameter in $body.ParamBlock ? $body.ParamBlock.Parameters : $function.Parameters) {
        $type = -1
        foreach ($attribute in $parameter.Attributes) {
            if ($type -lt 0 -and $attribute -is [TypeConstraintAst]) { $type = $attribute.Extent.StartOffset }
        }
        "[$type,$($parameter.Name.Extent.StartOffset)]"
    }
    $first = $body.EndBlock -and $body.EndBlock.Statements.Count ? $body.EndBlock.Statements[0].Extent.StartOffset : -1
    "[""$name"",$($function.Extent.StartOffset),$($function.Extent.EndOffset),$first,[$($parameters -join ',')]]"
}
