namespace IngestStudio.Lake;

/// <summary>Turns an address, as users type it and load definitions store it, into a location.</summary>
internal interface ILakeResolver
{
    /// <exception cref="LakeException">The address is not valid, or no store serves it.</exception>
    LakeLocation Resolve(string address);
}
