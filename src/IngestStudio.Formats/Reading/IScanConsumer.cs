using IngestStudio.Formats.Columns;

namespace IngestStudio.Formats.Reading;

/// <summary>Takes one slice's rows and findings, on one thread. Disposing it undoes whatever it made and did not hand on.</summary>
internal interface ISliceConsumer : IDisposable
{
    void Take(ColumnBatch batch);

    /// <summary>The line counts from the slice's start. Throwing a <see cref="ReadException"/> ends the scan.</summary>
    void Report(Finding finding)
    {
    }

    /// <summary>The slice has ended; still on its thread.</summary>
    void Finish()
    {
    }

    /// <summary>The slice is known to be valid. Called for one slice at a time, in order.</summary>
    /// <param name="linesBefore">What to add to the slice's line numbers.</param>
    void Accept(long linesBefore);
}

/// <summary>Collects the slices of one pass. Disposing it undoes the pass.</summary>
internal interface IScanConsumer : IDisposable
{
    ISliceConsumer BeginSlice(Slice slice);
}
