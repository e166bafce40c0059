// Usage: node call.cjs URL KEY
// Calls the mtc node at URL through a published LibreTranslate client, and prints its answers as one JSON object.
// LibreTranslateTests runs this script and checks the answers.
const { libreTranslate: client } = require('./node_modules/libretranslate-ts/dist/bundle.cjs.js');

const SENTENCE = 'The doctor wants a house.';
const ALTERNATIVES = 2;

async function main() {
  const [url, key] = process.argv.slice(2);
  client.setApiEndpoint(url);
  client.setApiKey(key);

  const [languages, detected, translated, unsupported] = await Promise.all([
    client.listLanguages(),
    client.detect(SENTENCE),
    client.translate(SENTENCE, 'en', 'fr', ALTERNATIVES),
    client.translate('Hello', 'en', 'xx'),
  ]);
  console.log(JSON.stringify({ languages, detected, translated, unsupported }));
}

main();
