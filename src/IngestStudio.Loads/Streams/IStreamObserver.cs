namespace IngestStudio.Loads.Streams;

/// <summary>Is told on the stream's own thread, which waits for it.</summary>
internal interface IStreamObserver
{
    void OnBatch(LoadResult batch);

    void OnProgress(StreamProgress progress);
}
