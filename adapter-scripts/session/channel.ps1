# Dot-source this to read requests from the channel to Node. One thread reads it at a time, and any may write.
using namespace System.IO
using namespace System.Text.Json

. "$PSScriptRoot/caller.ps1"

function Open-Channel([string] $Address) {
    # Asynchronous, because Windows would otherwise make a write wait for a read.
    $pipe = [IO.Pipes.NamedPipeClientStream]::new('.', $Address, [IO.Pipes.PipeDirection]::InOut, [IO.Pipes.PipeOptions]::Asynchronous)
    $pipe.Connect(30000)
    $utf8 = [Text.UTF8Encoding]::new($false)
    $writer = [StreamWriter]::new($pipe, $utf8, 65536)
    $writer.NewLine = "`n"
    $writer.AutoFlush = $true
    $options = [JsonDocumentOptions]::new()
    $options.MaxDepth = 1024
    @{
        Reader  = [StreamReader]::new($pipe, $utf8, $false, 65536)
        Writer  = [TextWriter]::Synchronized($writer)
        Options = $options
        Culture = [cultureinfo]::CurrentCulture
        Caller  = $null
        # Whether user code is running.
        IsBusy  = $false
    }
}

# Gives the Kind and the Fields of the next request. One that runs user code has an Owner, which names its runspace.
function Read-Request([hashtable] $Channel) {
    while (($line = $Channel['Reader'].ReadLine()) -is [string]) {
        $fields = [JsonDocument]::Parse($line, $Channel['Options']).RootElement
        $kind = $fields.GetProperty('kind').GetString()
        if ($kind -eq 'caller') {
            $Channel['Caller'] = Read-Caller $fields $Channel['Culture']
            continue
        }
        $owner = if ($kind -eq 'runScript' -or $kind -eq 'decrypt') { 'scripts' }
        elseif ($kind -eq 'packages') { $kind }
        elseif ($kind -eq 'compile' -or $kind -eq 'resume') { 'configuration ' + $fields.GetProperty('runspace').GetString() }
        elseif ($kind -eq 'callResource' -or $kind -eq 'callSchemaMethod') { $fields.GetProperty('module').GetString() }
        return @{ Kind = $kind; Fields = $fields; Owner = $owner }
    }
    @{ Kind = 'end' }
}
