# Dot-source this to parse a file safely.
#
# Left alone, the parser acts on two keywords. For `configuration` it imports modules, which runs their code. For `using`
# it parses other modules, with their configurations. So each is hidden by a look-alike letter, which keeps every offset,
# and Restore-Keyword takes that back in whatever is read from the tree.
using namespace System.Management.Automation.Language

function Hide-Using([string] $Text, [string] $Before) {
    $Text -creplace "\bu(?=(?i)sing$Before)", "`u{173}" -creplace "\bU(?=(?i)sing$Before)", "`u{172}"
}

function Hide-Configuration([string] $Text) {
    $Text -creplace 'o(?=[nN])(?<=(?i)configuratio)', "`u{1eb}" -creplace 'O(?=[nN])(?<=(?i)configuratio)', "`u{1ea}"
}

# This attribute may stand only before the keyword.
function Remove-MetaAttribute([string] $Text) {
    foreach ($match in [regex]::Matches($Text, '(?i)\[\s*DscLocalConfigurationManager\s*\(\s*\)\s*\]')) {
        $Text = Clear-Span $Text $match.Index ($match.Index + $match.Length)
    }
    $Text
}

function Restore-Keyword([string] $Text) {
    if ($Text -cnotmatch '[\u0172\u0173\u01ea\u01eb]') { return $Text }
    $Text -creplace '\u0173(?=(?i)sing)', 'u' -creplace '\u0172(?=(?i)sing)', 'U' -creplace
    '\u01eb(?<=(?i)configurati.)', 'o' -creplace '\u01ea(?<=(?i)configurati.)', 'O'
}

function Clear-Span([string] $Text, [int] $Start, [int] $End) {
    $Text.Remove($Start, $End - $Start).Insert($Start, ($Text.Substring($Start, $End - $Start) -replace '[^\r\n]', ' '))
}

# Gives the Text without the statements that load modules and assemblies, and the UsedModules that they name.
function Remove-Using([string] $Text, [string] $LoadsCode) {
    # With every `using` hidden, those statements are commands, and what they name is an argument.
    $usedModules = @(foreach ($statement in Get-TopStatement ([Parser]::ParseInput((Hide-Using $Text '\b'), [ref] $null, [ref] $null))) {
            $words = $statement.PipelineElements.CommandElements
            if ($words.Count -ne 3 -or (Restore-Keyword $words[0].Extent.Text) -ne 'using') { break }
            if ($words[1].Extent.Text -eq 'namespace') { continue }
            $Text = Clear-Span $Text $statement.Extent.StartOffset $statement.Extent.EndOffset
            if ($words[1].Extent.Text -eq 'module') { @{ Target = $words[2]; Start = $statement.Extent.StartOffset } }
        })
    @{ Text = Hide-Using $Text $LoadsCode; UsedModules = $usedModules }
}

# Gives the Tree, its Tokens and Errors, and the UsedModules: what each `using module` names, with its place.
function Read-Tree([string] $Text) {
    if ($Text -match 'configuration') { $Text = Hide-Configuration (Remove-MetaAttribute $Text) }
    $loadsCode = '(?:\s*[`<]|\s+(?:module|assembly))'
    $safe = $Text -match "\busing$loadsCode" ? (Remove-Using $Text $loadsCode) : @{ Text = $Text }
    $tokens = $errors = $null
    $tree = [Parser]::ParseInput($safe['Text'], [ref] $tokens, [ref] $errors)
    @{ Tree = $tree; Tokens = $tokens; Errors = $errors; UsedModules = $safe['UsedModules'] }
}

function Get-TopStatement([ScriptBlockAst] $Tree) {
    foreach ($block in $Tree.BeginBlock, $Tree.ProcessBlock, $Tree.EndBlock) { if ($block) { $block.Statements } }
}

function ConvertTo-Fault([ParseError] $Fault) {
    @{ id = $Fault.ErrorId; message = $Fault.Message; start = $Fault.Extent.StartOffset }
}
