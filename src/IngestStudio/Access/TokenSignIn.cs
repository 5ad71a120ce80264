namespace IngestStudio.Access;

internal sealed class TokenSignIn(AccessTokens tokens) : ISignInMethod
{
    public Task<(Caller? Caller, string? Fault)> ReadBearerAsync(HttpContext context, string token) =>
        Task.FromResult((tokens.HolderOf(token), (string?)null));

    public bool Honours(Caller caller) => tokens.StillAdmit(caller);

    public Task<IResult> ChallengeAsync(HttpContext context, string returnUrl) =>
        Task.FromResult(Results.LocalRedirect($"{SignInRoutes.SignIn}?returnUrl={Uri.EscapeDataString(returnUrl)}"));

    public Task<IResult> LeaveAsync(HttpContext context) => Task.FromResult(Results.LocalRedirect(SignInRoutes.SignedOut));
}
