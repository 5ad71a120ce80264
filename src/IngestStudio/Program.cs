using IngestStudio.Commands;

return CommandLine.Run(args);

// The web SDK would otherwise make this class public.
internal sealed partial class Program;
