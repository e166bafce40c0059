// Calls the node at the given URL through a LibreTranslate client, and prints the answers as JSON.
const { libreTranslate: client } = require('./node_modules/libretranslate-ts/dist/bundle.cjs.js');

client.setApiEndpoint(process.argv[2]);
client.setApiKey(process.argv[3]);
Promise.all([client.listLanguages(), client.detect('The doctor wants a house.'), client.translate('The doctor wants a house.', 'en', 'fr', 2), client.translate('Hello', 'en', 'xx')])
  .then(answers => console.log(JSON.stringify(answers)));
