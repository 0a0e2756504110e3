# Dot-source this to parse a script that has configurations.
#
# PowerShell's parser acts on `configuration` only where it can load Windows' DSC. So that word is given a look-alike
# letter, which keeps every offset, and the new word is a keyword of ours.
using namespace System.Management.Automation.Language

# Gives the Text to parse, and the offsets of its MetaConfigurations.
function Hide-Statement([string] $Text) {
    $tokens = $null
    $null = [Parser]::ParseInput((Hide-Using (Hide-Configuration $Text) '\b'), [ref] $tokens, [ref] $null)
    $words = $tokens.Where({ $_.Kind -notin 'NewLine', 'Comment', 'LineContinuation' })
    $metas = [Collections.Generic.List[int]]::new()
    $shown = $Text
    for ($i = 0; $i -lt $words.Count - 2; $i++) {
        $word = $words[$i]
        if ($word.Text.Length -ne 'configuration'.Length -or (Restore-Keyword $word.Text) -ne 'configuration') { continue }
        if ($word.TokenFlags -band 'MemberName' -or $words[$i + 1].Text -match '^[-=]' -or $words[($i + 2)..($i + 5)].Kind -notcontains 'LCurly') { continue }
        # A keyword takes no attributes.
        for ($first = $i; $first -gt 1 -and $words[$first - 1].Kind -eq 'RBracket' -and $words[$first - 2].Kind -eq 'RParen') {
            do { $first-- } while ($first -gt 0 -and $words[$first].Kind -ne 'LBracket')
        }
        $start, $end = $words[$first].Extent.StartOffset, $word.Extent.StartOffset
        if ($Text.Substring($start, $end - $start) -match 'DscLocalConfigurationManager(Attribute)?\s*\(') { $metas.Add($end) }
        $shown = (Clear-Span $shown $start $end).Remove($end, $word.Text.Length).Insert($end, $word.Text)
    }
    # What a script requires is what its resources need when they run, often on another system.
    foreach ($token in $tokens) {
        if ($token.Kind -eq 'Comment' -and $token.Text -like '#requires*') { $shown = Clear-Span $shown $token.Extent.StartOffset $token.Extent.EndOffset }
    }
    @{ Text = $shown; MetaConfigurations = $metas }
}

# The commands that read as an instance, `Type Name { Key = ... }`. Left to run, one might start a program of that name.
function Find-UnknownResource([Ast] $Body) {
    foreach ($block in $Body.FindAll({ $args[0] -is [ScriptBlockExpressionAst] }, $true)) {
        $first = $block.ScriptBlock.EndBlock ? $block.ScriptBlock.EndBlock.Statements[0] : $null
        $command = $block.Parent
        if ($command -is [CommandExpressionAst] -and $command.Parent.Parent.Statements) {
            # Its brace is on a line of its own.
            $siblings = $command.Parent.Parent.Statements
            $before = $siblings.IndexOf($command.Parent) - 1
            $command = $before -ge 0 -and $siblings[$before] -is [PipelineAst] ? $siblings[$before].PipelineElements[0] : $null
        }
        if ($command -isnot [CommandAst] -or $command.InvocationOperator -ne 'Unknown' -or $command.GetCommandName() -notmatch '^\w+$') { continue }
        if ($command.CommandElements.Count -le 3 -and ($first ? $first.Extent.Text -match '^\w+\s*=' : $command.Parent.PipelineElements.Count -eq 1)) { $command }
    }
}

# They stand for one another at every depth, so only the outermost is told.
function Add-UnknownResource([Ast[]] $Commands, [string[]] $Known) {
    $end = -1
    foreach ($command in $Commands) {
        $pipeline = $command.Parent
        if ($pipeline.Extent.StartOffset -lt $end) { continue }
        $next = $pipeline.Parent.Statements[$pipeline.Parent.Statements.IndexOf($pipeline) + 1]
        $end = ($command.CommandElements[-1] -is [ScriptBlockExpressionAst] ? $pipeline : $next).Extent.EndOffset
        $name = $command.GetCommandName()
        Add-Fault 'Unknown resource' "no Import-DscResource of this configuration brings '$name'." (ConvertTo-Place $command.Extent) $name $Known
    }
}

# Gives the script block of a text. $Keywords are those that it has outside any configuration.
function Read-Configuration([string] $Text, [string] $File, [DynamicKeyword[]] $Keywords) {
    $outer, $outerFile, $depth = [DynamicKeyword]::GetKeyword(), $Compilation.File, $Compilation.Parsing.Count
    $errors = $null
    try {
        Set-Keyword @()
        $hidden = Hide-Statement $Text
        $Compilation.File = @{ Text = $Text; Metas = $hidden.MetaConfigurations; Defined = @(); Bodies = @() }
        Set-Keyword @($Keywords; New-ConfigurationKeyword)
        $tree = [Parser]::ParseInput($hidden.Text, $File, [ref] $null, [ref] $errors)
        $bodies = $Compilation.File.Bodies
    }
    finally {
        Set-Keyword $outer
        $Compilation.File = $outerFile
        while ($Compilation.Parsing.Count -gt $depth) { $null = $Compilation.Parsing.Pop() }
    }
    # A module that is missing, and then a resource that is, would explain any syntax error.
    Assert-NoFault
    if ($errors) { foreach ($body in $bodies) { if (-not $body.IsMeta) { Add-UnknownResource $body.Unknown $body.Keywords.Keyword } } }
    Assert-NoFault
    foreach ($fault in $errors.Where({ $true }, 'First', 3)) { Add-Fault 'Syntax error' $fault.Message (ConvertTo-Place $fault.Extent) }
    Assert-NoFault
    # A composite that is being applied runs on its node.
    if (-not $Compilation.Given.composite) { Initialize-Environment $tree }
    $tree.GetScriptBlock()
}

# The block and the keywords to run a configuration with. One that it uses may have been defined only after it was
# parsed, by a file that was dot-sourced. It is then parsed again, by itself.
function Get-RunnableBody([hashtable] $Definition) {
    $parsed = $Definition.Parsed
    $block, $keywords, $unknown = $Definition.Body, $parsed.Keywords, $parsed.Unknown
    $late = $unknown.Where({ $_.GetCommandName() -in $Compilation.Definitions.Name })
    if ($late) {
        $extent = $block.Ast.Extent
        $text = Clear-Span $parsed.Text.Substring(0, $extent.EndOffset - 1) 0 ($extent.StartOffset + 1)
        foreach ($word in $late.ForEach({ $_.CommandElements[0] })) {
            $used = Find-Definition $word.Value
            $keyword = New-Keyword $used.Name 'configuration' (Get-ParameterName $used.Body.Ast)
            # The parser keeps words such as Base for itself.
            if ($word.Value -in [TokenKind].GetEnumNames()) { $keyword.Keyword = $word.Value -replace '.$', "`u{1eb}" }
            $text = $text.Remove($word.Extent.StartOffset, $word.Value.Length).Insert($word.Extent.StartOffset, $keyword.Keyword)
            $keywords += $keyword
        }
        $block = ($block.Module ?? $Compilation.Scope).NewBoundScriptBlock((Read-Configuration $text $extent.File $keywords))
        $unknown = @(Find-UnknownResource $block.Ast)
    }
    Add-UnknownResource $unknown $keywords.Keyword
    Assert-NoFault
    @{ Block = $block; Keywords = $keywords }
}
