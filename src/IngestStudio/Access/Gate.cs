using IngestStudio.Audit;
using IngestStudio.Hosting;
using IngestStudio.Lake;

namespace IngestStudio.Access;

/// <summary>
/// Every service makes its changes through here: the caller's role is checked, and the outcome goes to the audit log. With sign-in,
/// work that has no caller is refused. A refusal is a <see cref="LakeException"/> with <see cref="LakeFault.Denied"/>.
/// </summary>
internal sealed class Gate(SignInSettings signIn, StudioOptions options, Sessions sessions, AuditLog audit)
{
    public Caller Caller => Caller.Current ?? (signIn.IsOn ? Caller.Nobody : Caller.Local);

    /// <summary>For what the studio starts by itself.</summary>
    public IDisposable EnterAsSystem() => (signIn.IsOn || options.IsWorker ? new Caller("system", Role.Admin) : Caller.Local).Enter();

    /// <summary>Records only a refusal.</summary>
    public void Demand(Role role, string action, string subject)
    {
        if (Caller.Role < role || sessions.HasEnded(Caller))
            throw Refuse(role, action, subject);
    }

    /// <summary>Records a refusal, and gives its error.</summary>
    public LakeException Refuse(Role role, string action, string subject)
    {
        var reason = sessions.HasEnded(Caller)
            ? "Your sign-in has ended. Reload the page to sign in again."
            : Caller.RefusalOf($"“{action}”", role);
        audit.Add(Caller, action, subject, AuditOutcome.Refused, reason);
        return new LakeException(LakeFault.Denied, reason);
    }

    public void Run(Role role, string action, string subject, Action change) => Run(role, action, subject, () =>
    {
        change();
        return true;
    });

    public T Run<T>(Role role, string action, string subject, Func<T> change) =>
        RunAsync(role, action, subject, () => Task.FromResult(change())).GetAwaiter().GetResult();

    public Task RunAsync(Role role, string action, string subject, Func<Task> change) => RunAsync(role, action, subject, async () =>
    {
        await change();
        return true;
    });

    /// <param name="describe">Gives the detail of a success.</param>
    public async Task<T> RunAsync<T>(Role role, string action, string subject, Func<Task<T>> change, Func<T, string>? describe = null)
    {
        Demand(role, action, subject);
        try
        {
            var result = await change();
            audit.Add(Caller, action, subject, AuditOutcome.Succeeded, describe?.Invoke(result));
            return result;
        }
        catch (Exception error)
        {
            audit.Add(Caller, action, subject, AuditOutcome.Failed, error is OperationCanceledException ? "Cancelled." : error.Message);
            throw;
        }
    }
}
