namespace IngestStudio.Tests.Server;

/// <summary>A lake with <c>raw/orders.csv</c>, which has four good rows and a bad one on line 4, and an empty home.</summary>
public abstract class ServerTest : IDisposable
{
    protected ServerTest() => Lake.Write("raw/orders.csv", TestStudio.Orders);

    protected TempLake Lake { get; } = new();

    protected TempLake Home { get; } = new();

    public void Dispose()
    {
        Lake.Dispose();
        Home.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected Task<TestStudio> StartAsync(int maxLoads = 2) => TestStudio.StartAsync(Lake, Home, maxLoads);
}
