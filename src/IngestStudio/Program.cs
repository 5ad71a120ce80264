using IngestStudio.Commands;

return await CommandLine.RunAsync(args);
