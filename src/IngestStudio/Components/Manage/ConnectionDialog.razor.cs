using IngestStudio.Components.Common;
using IngestStudio.Components.Manage.Kinds;
using IngestStudio.Connections;
using IngestStudio.Lake;
using Microsoft.AspNetCore.Components;
using MudBlazor;

namespace IngestStudio.Components.Manage;

public sealed partial class ConnectionDialog : IDisposable
{
    private LatestWork<string> _test = new();
    private SavedConnection? _saved;
    private SecretEntry _secret = null!;
    private DynamicComponent _form = null!;
    private string _kind = SavedConnection.DatabaseKind;
    private string _name = "";
    private string? _error;

    /// <summary>The name of the connection to edit, or null for a new one.</summary>
    [Parameter]
    public string? Name { get; set; }

    [CascadingParameter]
    private IMudDialogInstance Dialog { get; set; } = null!;

    [Inject]
    private ConnectionBook Book { get; set; } = null!;

    [Inject]
    private ConnectionTable Table { get; set; } = null!;

    public void Dispose() => _test.Dispose();

    internal static async Task AskAsync(IDialogService dialogs, SavedConnection? connection)
    {
        var shown = await dialogs.ShowAsync<ConnectionDialog>(
            connection is null ? "New connection" : "Edit connection",
            new DialogParameters<ConnectionDialog> { { dialog => dialog.Name, connection?.Name } },
            new DialogOptions { MaxWidth = MaxWidth.Small, FullWidth = true, BackdropClick = false });
        await shown.Result;
    }

    protected override void OnInitialized()
    {
        _saved = Name is null ? null : Table.List().FirstOrDefault(connection => connection.Name == Name);
        (_name, _kind, _secret) = (_saved?.Name ?? _name, _saved?.Kind ?? _kind, new SecretEntry(_saved));
    }

    private SavedConnection Entered()
    {
        var form = (ConnectionForm)_form.Instance!;
        return form.Entered(_name.Trim(), _secret) with
        {
            SecretVariable = form.HasSecret ? _secret.Reference : null,
            HasStoredSecret = form.HasSecret && _secret.IsStored,
        };
    }

    private void ForgetOutcome()
    {
        _test.Dispose();
        (_test, _error) = (new(), null);
    }

    private Task TestAsync()
    {
        ForgetOutcome();
        return _test.RunAsync(cancellation => Book.Test(Entered(), _secret.Typed, cancellation));
    }

    private async Task SaveAsync()
    {
        try
        {
            ForgetOutcome();
            await Task.Run(() => Book.Save(Entered(), _secret.Typed, replaces: _saved is not null));
            Dialog.Close();
        }
        catch (StudioException error)
        {
            _error = error.Message;
        }
    }
}
