using System.Globalization;
using System.Text;
using IngestStudio.Lake;
using IngestStudio.Query;

namespace IngestStudio.Loads.Scripts.TSql;

/// <summary>One statement's rejected rows and their reasons, line for line in two files under <c>_rejectedrows</c>.</summary>
internal sealed class ErrorFiles : IDisposable
{
    private readonly Lock _writing = new();
    private readonly string _name = $"{Guid.CreateVersion7()}";
    private readonly LakeLocation _folder;
    private IPendingFile? _rows;
    private IPendingFile? _reasons;
    private bool _isClosed;

    public ErrorFiles(LakeLocation folder) => _folder = folder.Path.IsRoot || Glob.HasWildcards($"{folder.Path}")
        ? throw new QueryException($"{folder}: rejected rows need a folder within a container, without wildcards.")
        : folder.Combine(string.Create(CultureInfo.InvariantCulture, $"_rejectedrows/{DateTime.UtcNow:yyyyMMdd-HHmmss}"));

    public static string Describe(RejectedRow row) =>
        row.Line > 0 ? $"{row.File}, line {row.Line}: {row.Reason}" : $"{row.File}: {row.Reason}";

    /// <summary>Safe on any thread.</summary>
    public void Add(RejectedRow row)
    {
        lock (_writing)
        {
            if (!_isClosed)
            {
                (_rows ??= Create("Row")).Content.Write(Encoding.UTF8.GetBytes($"{row.RawText.TrimEnd('\r', '\n')}\n"));
                (_reasons ??= Create("Error")).Content.Write(Encoding.UTF8.GetBytes($"{Describe(row)}\n"));
            }
        }
    }

    /// <summary>Without a rejected row, nothing is written.</summary>
    public void Publish(ScriptRun run)
    {
        lock (_writing)
            _isClosed = true;
        if (_rows is not null && _reasons is not null)
        {
            _rows.Replace();
            _reasons.Replace();
            run.Warn($"The rejected rows and their reasons were written to {_folder}.");
        }
    }

    public void Dispose()
    {
        _rows?.Dispose();
        _reasons?.Dispose();
    }

    private IPendingFile Create(string kind) => _folder.Store.Create(_folder.Combine($"{_name}.{kind}.Txt").Path);
}
