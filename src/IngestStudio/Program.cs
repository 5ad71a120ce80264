using IngestStudio.Commands;

return CommandLine.Run(args);
