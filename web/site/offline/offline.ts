// The service worker: after one visit, the site works with no network. Every file but the page is named after its
// contents, so whichever page is served, it gets its own files and no others.
declare const FILES: string[];
declare const RELEASE: string;

const scope = self as unknown as ServiceWorkerGlobalScope;
const PREFIX = `milieu ${scope.registration.scope} `;
const PAGE = "index.html";
/** On a network that neither answers nor refuses, the kept page is served after this long. */
const PATIENCE_MS = 3000;

async function keep(): Promise<void> {
  const cache = await caches.open(PREFIX + RELEASE);
  await cache.addAll(FILES.map((name) => new Request(name, { cache: "no-cache" })));
}

/** This runs only once no page of an earlier release is open. */
async function takeOver(): Promise<void> {
  const old = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== PREFIX + RELEASE);
  await Promise.all(old.map((name) => caches.delete(name)));
  await scope.clients.claim();
}

async function page(request: Request): Promise<Response> {
  const kept = await (await caches.open(PREFIX + RELEASE)).match(PAGE);
  if (!kept) return fetch(request);
  const fresh = fetch(request.url, { cache: "no-cache", signal: AbortSignal.timeout(PATIENCE_MS) });
  const answer = await fresh.then((response) => (response.ok ? response : kept)).catch(() => kept);
  // A host may redirect index.html to its folder, and a navigation refuses an answer that was redirected.
  return new Response(await answer.blob(), { headers: { "content-type": "text/html; charset=utf-8" } });
}

async function file(request: Request): Promise<Response> {
  return (await caches.match(request, { ignoreVary: true })) ?? fetch(request);
}

scope.addEventListener("install", (event) => event.waitUntil(keep()));
scope.addEventListener("activate", (event) => event.waitUntil(takeOver()));
scope.addEventListener("fetch", (event) => {
  const { origin, pathname } = new URL(event.request.url);
  const name = (origin + pathname).replace(scope.registration.scope, "");
  if (name === "" || name === PAGE) event.respondWith(page(event.request));
  else if (FILES.includes(name)) event.respondWith(file(event.request));
});
