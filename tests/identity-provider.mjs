// oauth2-mock-server on loopback, under the paths that Entra ID uses. Prints its origin, and ends when stdin closes.
//   POST /user   claims -> whoever signs in from now on has them
//   POST /bearer claims -> an access token with them
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { OAuth2Issuer, OAuth2Service } from 'oauth2-mock-server';

const tenant = process.argv[2];
const prefix = `/${tenant}/v2.0`;
const issuer = new OAuth2Issuer();
await issuer.keys.generate('RS256');
const service = new OAuth2Service(issuer);
const entra = claims => ({ tid: tenant, ver: '2.0', ...claims });
let user = {};
service.on('beforeTokenSigning', token => Object.assign(token.payload, entra(user)));

const server = createServer(async (request, response) => {
  if (request.url === '/user') {
    user = await json(request);
    response.end();
  } else if (request.url === '/bearer') {
    const claims = entra(await json(request));
    response.end(await issuer.buildToken({ scopesOrTransform: (_, payload) => Object.assign(payload, claims) }));
  } else {
    request.url = request.url.replace(prefix, '');
    service.requestHandler(request, response);
  }
}).listen(0, '127.0.0.1', () => {
  const origin = `http://127.0.0.1:${server.address().port}`;
  issuer.url = origin + prefix;
  console.log(origin);
});
process.stdin.on('end', () => process.exit()).resume();
