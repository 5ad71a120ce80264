namespace IngestStudio.Access;

/// <summary>What differs between access tokens and Entra ID.</summary>
internal interface ISignInMethod
{
    /// <summary>No caller if the token is not valid, and then perhaps a cause for the audit log.</summary>
    Task<(Caller? Caller, string? Fault)> ReadBearerAsync(HttpContext context, string token);

    /// <summary>Whether a cookie that this home once issued still counts.</summary>
    bool Honours(Caller caller);

    /// <summary>Takes a browser to where it can sign in.</summary>
    Task<IResult> ChallengeAsync(HttpContext context, string returnUrl);

    /// <summary>What follows once the cookie is gone.</summary>
    Task<IResult> LeaveAsync(HttpContext context);
}
