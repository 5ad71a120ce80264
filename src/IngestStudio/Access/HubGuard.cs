using System.Reflection;
using IngestStudio.Lake;
using Microsoft.AspNetCore.SignalR;

namespace IngestStudio.Access;

/// <summary>Makes a connection's user the caller of each hub method, and holds them to its role.</summary>
internal sealed class HubGuard(Gate gate) : IHubFilter
{
    public async ValueTask<object?> InvokeMethodAsync(
        HubInvocationContext invocationContext, Func<HubInvocationContext, ValueTask<object?>> next)
    {
        using var entered = Caller.In(invocationContext.Context.User)?.Enter();
        try
        {
            var needed = invocationContext.HubMethod.GetCustomAttribute<NeedsAttribute>()?.Role ?? Role.Admin;
            gate.Demand(needed, "Call the hub", invocationContext.HubMethodName);
        }
        catch (LakeException refusal)
        {
            throw new HubException(refusal.Message, refusal);
        }

        return await next(invocationContext);
    }
}
