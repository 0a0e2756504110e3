# Dot-source this to write the values of a configuration as JSON. Node converts them to the types of their properties.
# docs/protocol.md describes their form.
using namespace System.Management.Automation
using namespace System.Management.Automation.Language

# The text of a block without the word `using:`, and the values that those variables have now.
function ConvertTo-ScriptJson([scriptblock] $Block, [SessionState] $Caller) {
    $tree = $Block.Ast
    $text, $variables = $tree.Extent.Text, [ordered] @{}
    $state = $Block.Module ? $Block.Module.SessionState : $Caller
    $uses = @($tree.FindAll({ $args[0] -is [UsingExpressionAst] }, $true))
    foreach ($use in $uses) {
        $name = [UsingExpressionAst]::ExtractUsingVariable($use).VariablePath.UserPath
        $variables[$name] = $state.PSVariable.GetValue($name)
    }
    [Array]::Reverse($uses)
    foreach ($use in $uses) {
        $text = $text.Remove($text.IndexOf('using:', $use.Extent.StartOffset - $tree.Extent.StartOffset, [StringComparison]::OrdinalIgnoreCase), 'using:'.Length)
    }
    if ($tree -isnot [ScriptBlockAst]) { $text = $text.Substring($tree.Body.Extent.StartOffset - $tree.Extent.StartOffset) }
    if ($tree.Parent -or $tree -isnot [ScriptBlockAst]) { $text = $text.Substring(1, $text.Length - 2) }
    $isIndentable = -not $tree.Find({ ($args[0] -is [StringConstantExpressionAst] -or $args[0] -is [ExpandableStringExpressionAst]) -and $args[0].Extent.Text.Contains("`n") }, $true)
    '{"script":' + (ConvertTo-JsonString (Restore-Keyword $text)) + ',"isIndentable":' + "$isIndentable".ToLower() +
        ',"variables":' + (ConvertTo-MemberJson $variables $variables.get_Keys() $Caller 1 -KeepsTypes) + '}'
}

function ConvertTo-MemberJson([Collections.IDictionary] $Table, [object[]] $Keys, [SessionState] $Caller, [int] $Depth, [switch] $KeepsTypes) {
    $members = foreach ($key in $Keys) { (ConvertTo-JsonString $key) + ':' + (ConvertTo-ValueJson $Table[$key] $Caller $Depth -KeepsTypes:$KeepsTypes) }
    '{' + ($members -join ',') + '}'
}

# A hashtable's own order changes from run to run.
function Get-SortedKey([Collections.IDictionary] $Table) {
    $keys = @($Table.get_Keys())
    if ($Table -is [hashtable]) { [Array]::Sort([Array] [string[]] $keys, [Array] $keys, [Collections.IComparer] [StringComparer]::OrdinalIgnoreCase) }
    , $keys
}

# With $KeepsTypes the value is for a script, which is to get the same object back.
function ConvertTo-ValueJson([object] $Value, [SessionState] $Caller, [int] $Depth, [switch] $KeepsTypes) {
    if ($Value -is [string]) { return ConvertTo-JsonString $Value }
    if ($null -eq $Value -or $Value -is [bool] -or $Value -is [switch] -or $Value -is [int]) { return ConvertTo-JsonItem (, $Value) }
    if ($Depth -gt 64) { Stop-Compilation 'Invalid value' 'a value here holds itself, or is nested deeper than the limit of 64 levels.' }
    if ($Value.PSTypeNames -contains 'DscBridge.Embedded') { return $Value.Json }
    if ($Value -is [securestring]) { return '{"secret":' + (ConvertTo-JsonString ([Net.NetworkCredential]::new('', $Value).Password)) + '}' }
    if ($Value -is [pscredential]) {
        return '{"userName":' + (ConvertTo-JsonString $Value.UserName) + ',"secret":' + (ConvertTo-JsonString ([Net.NetworkCredential]::new('', $Value.Password).Password)) + '}'
    }
    if ($Value -is [scriptblock]) { return $KeepsTypes ? (ConvertTo-JsonString "$Value") : (ConvertTo-ScriptJson $Value $Caller) }
    if ($Value -is [Management.Automation.PSCustomObject]) {
        $table = [ordered] @{}
        foreach ($property in $Value.PSObject.Properties) { $table[$property.Name] = $property.Value }
        return '{"record":' + (ConvertTo-MemberJson $table $table.get_Keys() $Caller ($Depth + 1) -KeepsTypes:$KeepsTypes) + '}'
    }
    if ($Value -is [Collections.IDictionary]) { return '{"map":' + (ConvertTo-MemberJson $Value (Get-SortedKey $Value) $Caller ($Depth + 1) -KeepsTypes:$KeepsTypes) + '}' }
    if ($Value -is [Collections.IEnumerable] -and $Value -isnot [Xml.XmlNode] -and -not ($KeepsTypes -and $Value -is [byte[]])) {
        $items = foreach ($item in $Value) { ConvertTo-ValueJson $item $Caller ($Depth + 1) -KeepsTypes:$KeepsTypes }
        return '[' + ($items -join ',') + ']'
    }
    if (($Value.GetType().IsPrimitive -and $Value -isnot [char]) -or $Value -is [decimal] -or $Value -is [bigint]) { return ConvertTo-JsonItem (, $Value) }
    if ($KeepsTypes) { return '{"xml":' + (ConvertTo-JsonString ([PSSerializer]::Serialize($Value))) + '}' }
    $instant = $Value -is [datetime] -or $Value -is [DateTimeOffset] ? ',"date":' + (ConvertTo-JsonItem (, $Value)) : ''
    '{"text":' + (ConvertTo-JsonString "$Value") + $instant + '}'
}

# The credentials and secure strings in some values. A script may copy a password from one into any text.
function Find-Secret([object[]] $Values, [int] $Depth = 0) {
    foreach ($value in $Values) {
        if ($value -is [string] -or $Depth -gt 4) { continue }
        if ($value -is [pscredential] -or $value -is [securestring]) { ConvertTo-ValueJson $value }
        elseif ($value -is [Collections.IDictionary]) { Find-Secret @($value.get_Values()) ($Depth + 1) }
        elseif ($value -is [object[]]) { Find-Secret $value ($Depth + 1) }
    }
}

# The properties of a statement in the order of its text, each with its value and, in a file, its place.
function ConvertTo-PropertyJson([hashtable] $Value, [string] $Source, [SessionState] $Caller) {
    $places = $Compilation.Statements[$Source] ?? @{}
    $names = @(foreach ($name in $places.get_Keys()) { if ($Value.ContainsKey($name)) { $name } })
    if ($names.Count -lt $Value.get_Count()) { $names += (Get-SortedKey $Value).Where({ -not $places.Contains($_) }) }
    $members = foreach ($name in $names) {
        $extent = $places[$name]
        $at = $extent.File ? ",`"line`":$($extent.StartLineNumber),`"column`":$($extent.StartColumnNumber)" : ''
        # Text is written in place, since a function call costs more than all the rest.
        $json = $Value[$name] -is [string] ? [Web.HttpUtility]::JavaScriptStringEncode($Value[$name], $true) : (ConvertTo-ValueJson $Value[$name] $Caller)
        [Web.HttpUtility]::JavaScriptStringEncode($name, $true) + ':{"value":' + $json + $at + '}'
    }
    '{' + ($members -join ',') + '}'
}
