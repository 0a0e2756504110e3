# Dot-source this for the configurations that have been defined: those of a script, and composite resources.
using namespace System.Management.Automation.Language

function Add-Definition([string] $Name, [scriptblock] $Body, [hashtable] $Parsed) {
    $function = [scriptblock]::Create((Get-FunctionText $Body $Compilation.Definitions.Count))
    $Compilation.Definitions.Add(@{ Name = $Name; Body = $Body; Parsed = $Parsed; IsMeta = $Parsed.IsMeta; Uses = $Parsed.Uses; IsCalled = $false })
    $module = $Body.Module ?? $Compilation.Scope
    $null = . $module { $ExecutionContext.InvokeProvider.Item.Set("function:$($args[0])", $args[1]) } $Name $module.NewBoundScriptBlock($function)
}

function Find-Definition([string] $Name) {
    $Compilation.Definitions.FindLast({ $args[0].Name -eq $Name })
}

# Composites such as PowerStig's name classes that a module which they use gets from another.
function Add-InnerType([psmoduleinfo] $Module, [ScriptBlockAst] $Tree) {
    $inner = foreach ($path in @($Module.NestedModules.NestedModules.Path) -like '*.psm1') { "using module '$([CodeGeneration]::EscapeSingleQuotedStringContent($path))'" }
    if (-not $inner -or -not $Tree.UsingStatements) { return }
    # These take the place of the module's own, so those are repeated.
    $all = [Parser]::ParseInput(@($inner; $Tree.UsingStatements.Extent.Text) -join "`n", $Tree.Extent.File, [ref] $null, [ref] $null)
    . $Module $all.GetScriptBlock()
}

# Runs the file of a composite resource as a module, and gives its configuration.
function Import-Composite([string] $Id) {
    if ($Compilation.Composites.ContainsKey($Id)) { return $Compilation.Composites[$Id] }
    $source, $outer = (Read-UserFile '' $Id), [DynamicKeyword]::GetKeyword()
    $block = Read-Configuration $source.text $source.file
    try {
        Set-Keyword (New-ConfigurationKeyword)
        $module = New-Module -ScriptBlock $block -Function @() -Cmdlet @()
    }
    finally { Set-Keyword $outer }
    Add-InnerType $module $block.Ast
    $definition = Find-Definition $source.name
    if ($definition.Body.File -ne $source.file) { Stop-Compilation 'Invalid composite resource' "$($source.file) did not define the configuration $($source.name)." }
    ($Compilation.Composites[$Id] = $definition)
}
