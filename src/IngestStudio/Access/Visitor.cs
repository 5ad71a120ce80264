using Microsoft.AspNetCore.Components.Authorization;
using Microsoft.AspNetCore.Components.Server.Circuits;

namespace IngestStudio.Access;

/// <summary>
/// The user of one browser window, and the caller of all its events. Pages ask this what to show, not <see cref="Caller.Current"/>:
/// they also render when somebody else changes something.
/// </summary>
internal sealed class Visitor(SignInSettings signIn, AuthenticationStateProvider authentication) : CircuitHandler
{
    // The server hands the user over before the circuit starts, and again at each reconnection, so nothing is waited for.
    public Caller Caller => !signIn.IsOn ? Caller.Local
        : Caller.In(authentication.GetAuthenticationStateAsync().GetAwaiter().GetResult().User) ?? Caller.Nobody;

    public bool Has(Role role) => Caller.Role >= role;

    public override Func<CircuitInboundActivityContext, Task> CreateInboundActivityHandler(
        Func<CircuitInboundActivityContext, Task> next) => async activity =>
    {
        using var entered = Caller.Enter();
        await next(activity);
    };
}
