# Makes the hashtables of this runspace list their entries by key.
#
# In pwsh their own order changes from process to process, and a loop over one would give its instances in another
# order each time. Code that runs here sees no name of ours, so each member stands by itself.
$sort = '$keys = @($this.get_Keys()); [Array]::Sort([Array] [string[]] $keys, [Array] $keys, [Collections.IComparer] [StringComparer]::OrdinalIgnoreCase)'

$data = [Management.Automation.Runspaces.TypeData]::new([hashtable])
foreach ($name in 'Keys', 'Values') {
    $item = $name -eq 'Keys' ? '$key' : ', $this[$key]'
    # An entry of that name comes first, as it does without this.
    $get = [scriptblock]::Create("if (`$this.ContainsKey('$name')) { return , `$this['$name'] }; $sort; , @(foreach (`$key in `$keys) { $item })")
    $data.Members[$name] = [Management.Automation.Runspaces.ScriptPropertyData]::new($name, $get, [scriptblock]::Create("`$this['$name'] = `$args[0]"))
    # ConvertTo-Json would write it out.
    $data.Members[$name].IsHidden = $true
}
$entries = [scriptblock]::Create("$sort; , @(foreach (`$key in `$keys) { [Collections.DictionaryEntry]::new(`$key, `$this[`$key]) }).GetEnumerator()")
$data.Members['GetEnumerator'] = [Management.Automation.Runspaces.ScriptMethodData]::new('GetEnumerator', $entries)
Update-TypeData -TypeData $data -Force
