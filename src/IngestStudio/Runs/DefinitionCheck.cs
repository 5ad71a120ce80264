using IngestStudio.Connections;
using IngestStudio.Databases;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Loads;
using IngestStudio.Topics;

namespace IngestStudio.Runs;

/// <summary>What can be refused before a definition is queued or saved. What the files hold is the run's business.</summary>
internal static class DefinitionCheck
{
    public static void OfForm(LoadDefinition definition)
    {
        if (definition.FormatVersion != LoadDefinition.CurrentFormatVersion)
            throw new OptionException($"formatVersion must be {LoadDefinition.CurrentFormatVersion}; more needs a newer IngestStudio.");
        if (definition.PartitionBy.Concat(definition.Key).Any(string.IsNullOrEmpty))
            throw new OptionException("partitionBy and key must hold column names.");
        if (definition.Steps.Any(step => step is null || step.Columns?.Any(string.IsNullOrEmpty) == true))
            throw new OptionException("steps must hold steps, and their columns must hold names.");
        definition.Validate();
    }

    public static void OfAddresses(LoadDefinition definition, ILakeResolver resolver)
    {
        foreach (var (name, address) in new[] { ("source", definition.Source), ("target", definition.Target) })
        {
            try
            {
                if (DatabaseAddress.Is(address))
                    DatabaseAddress.Parse(address);
                else if (TopicAddress.Is(address))
                    ConnectedResolver.RefuseDirect(TopicAddress.Parse(address));
                else
                    resolver.Resolve(address);
            }
            catch (StudioException error)
            {
                throw new RunException(RunFault.InvalidRequest, $"{name}: {error.Message}", error);
            }
        }
    }
}
