# What a configuration gets when it imports this module. commands.ps1 answers for the commands of the real one.
