# Parses scripts, and tells their faults and where their types and members lie. It runs none of them.
#
# This runs once, on a cold JIT, where reading more of the tree would cost as much again as parsing does. So it gives
# offsets, in nested arrays whose layout src/powershell/modules/reading/outline.ts describes. Each script's
# go out as a part of their own, to be read while the next is parsed.
using namespace System.Management.Automation.Language

param([System.Text.Json.JsonElement] $Request)

# A delegate of a .NET method tests each node without entering the interpreter.
$isType = [type].GetMethod('IsInstanceOfType').CreateDelegate([Func[Ast, bool]], [TypeDefinitionAst])
$tokens = $errors = $null

foreach ($file in $Request.EnumerateArray()) {
    $text = "$file"
    $script = [Parser]::ParseInput($text, [ref] $tokens, [ref] $errors)
    $faults = foreach ($fault in $errors) {
        "[""$($fault.ErrorId)"",$(ConvertTo-JsonString $fault.Message),$($fault.Extent.StartOffset)]"
    }
    $types = foreach ($type in $script.FindAll($isType, $false)) {
        $members = foreach ($member in $type.Members) { $member.Extent.StartOffset }
        '[' + $type.Extent.StartOffset + ',' + $type.Extent.EndOffset + ',[' + ($members -join ',') + ']]'
    }
    $functions = if ($text -match '-TargetResource') { & "$PSScriptRoot/outline-functions.ps1" $script }
    $Shared['Writer'].WriteLine('P[[' + ($faults -join ',') + '],[' + ($types -join ',') + '],[' + ($functions -join ',') + ']]')
}
