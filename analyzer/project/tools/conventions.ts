// The ecosystem's conventions: which tools there are, where they keep their settings, and what they supply.

export const words = (text: string): string[] => text.trim().split(/\s+/);

export interface Tool {
  /** A package uses the tool if it depends on one of these, or has a file that matches `config` at its top. */
  packages: string[];
  config?: RegExp;
  /** Relative to the package. */
  aliases?: Record<string, string>;
  /** The imports that it answers itself. */
  virtual?: RegExp;
  /** It runs the package's code on the server and in the browser, except the files that match, which stay on the server. */
  serverFiles?: RegExp;
  /** It imports names that the code only uses. */
  importsNames?: boolean;
  bundles?: boolean;
  /** It turns ES modules into CommonJS for Node. */
  compiles?: boolean;
  globals?: string[];
}

export const TOOLS: Tool[] = [
  {
    packages: words(`webpack vite parcel parcel-bundler browserify esbuild rollup react-scripts laravel-mix snowpack
      @rspack/core @rsbuild/core preact-cli ember-cli @symfony/webpack-encore`),
    config: /^(?:webpack|vite|rollup|rspack|craco)\./,
    virtual: /^virtual:/,
    bundles: true,
  },
  { packages: ['@vue/cli-service'], config: /^vue\.config\./, aliases: { '@': 'src' }, bundles: true },
  {
    packages: ['next'],
    config: /^next\.config\./,
    serverFiles: /^(?:src\/)?(?:pages\/api\/|app\/(?:.*\/)?route\.|middleware\.)/,
    bundles: true,
  },
  {
    packages: ['nuxt', 'nuxt-edge'],
    config: /^nuxt\.config\./,
    aliases: { '~': '.', '@': '.', '~~': '.', '@@': '.' },
    virtual: /^#(?:app|imports|components|build)\b/,
    serverFiles: /^server\/|\.server\.\w+$/,
    importsNames: true,
    bundles: true,
  },
  {
    packages: ['@sveltejs/kit'],
    aliases: { $lib: 'src/lib' },
    virtual: /^\$(?:app\/|env\/|service-worker$)/,
    serverFiles: /[.+]server\.\w+$|^src\/lib\/server\//,
    bundles: true,
  },
  {
    packages: ['@remix-run/react', '@react-router/dev'],
    aliases: { '~': 'app' },
    serverFiles: /\.server[./]/,
    bundles: true,
  },
  { packages: ['gatsby'], serverFiles: /^gatsby-(?:node|config)\.|^src\/api\//, globals: ['graphql'], bundles: true },
  { packages: ['astro', 'sapper'], serverFiles: /^src\/(?:pages\/api\/|server\.)/, virtual: /^astro:/, bundles: true },
  { packages: ['unplugin-auto-import', 'nitropack'], importsNames: true },
  { packages: ['react-native', 'expo'], globals: ['__DEV__'], bundles: true },
  { packages: words('@babel/cli @babel/node @babel/register babel-cli babel-register esm'), compiles: true },
];

/** What one bundler or another gives to a module that is bound for a browser. */
export const BUNDLER_GLOBALS = words(`process global Buffer require module exports __dirname __filename setImmediate
  clearImmediate __webpack_public_path__ __webpack_require__ __webpack_nonce__ __webpack_hash__ __non_webpack_require__
  __resourceQuery`);

export const TEST_GLOBALS = words(`after afterAll afterEach assert before beforeAll beforeEach context describe expect
  fdescribe fit it jasmine jest setup specify spyOn suite suiteSetup suiteTeardown teardown test vi xdescribe xit xtest
  QUnit cy Cypress`);

export const VUE_MACROS = words(
  'defineProps defineEmits defineExpose defineOptions defineSlots defineModel withDefaults',
);

/** What libraries that are commonly loaded by a script tag define, where their address does not say it. */
export const LIBRARY_GLOBALS = new Set(
  words('$ jQuery _ io ga gtag dataLayer google gapi grecaptcha FB twttr L YT hljs'),
);

/** Files of settings, which a tool runs in Node. The name is relative to the package. */
export const TOOL_SCRIPT =
  /^(?:[\w.-]+\.(?:config|conf)(?:\.\w+)?|(?:gulp|grunt|jake|knex)file(?:\.babel)?|config-overrides)\.[cm]?js$|(?:^|\/)(?:webpack|rollup|karma)[\w.-]*\.[cm]?js$|^src\/setupProxy\.js$/i;

/** The settings that may hold aliases and globals, and the folders of a package in which they lie. */
export const BUILD_SETTINGS =
  /^(?:(?:webpack|rspack)[\w.-]*|(?:vite|vitest|vue|next|nuxt|svelte|craco|rollup|rsbuild|astro|quasar|babel)\.conf(?:ig)?(?:\.\w+)?|config-overrides|gatsby-node)\.[cm]?[jt]s$|^\.babelrc(?:\.js(?:on)?)?$/;
export const SETTINGS_FOLDERS = ['.', 'build', 'config', 'configs', 'webpack'];
export const TYPES_FOLDERS = ['types', 'typings', '@types', 'src'];
export const LINTER_SETTINGS = /^(?:\.eslintrc(?:\.json|\.c?js)?|eslint\.config\.[cm]?js|\.jshintrc|package\.json)$/;

/** Folders whose files are served to a browser. */
export const PAGE_FOLDER = /^(?:public|static|www|wwwroot|htdocs|assets|client|browser|frontend|webapp)$/;
/** Pages that a server fills in. Their script tags are not read. */
export const TEMPLATE =
  /\.(?:ejs|pug|jade|hbs|handlebars|mustache|njk|nunjucks|twig|liquid|tpl|erb|php|jinja2?|cshtml|jsp)$/;

/** A package manager's lock file, and its words for installing all that is listed and for adding a tool. */
export const PACKAGE_MANAGERS = [
  { lock: 'pnpm-lock.yaml', install: 'pnpm install', add: 'pnpm add -D' },
  { lock: 'yarn.lock', install: 'yarn install', add: 'yarn add -D' },
  { lock: 'package.json', install: 'npm install', add: 'npm install -D' },
];

/** Much-used packages that have their declarations in `@types`. No other is advised, since it may not exist. */
export const HAVE_TYPES = new Set(
  words(`angular archiver async backbone bcrypt better-sqlite3 bluebird body-parser bootstrap browserify chai codemirror
    compression connect cookie-parser cors crypto-js d3 debug ejs eslint express express-session fs-extra glob gulp
    inquirer ioredis jquery js-yaml jsdom jsonwebtoken koa koa-router leaflet less lodash lodash-es luxon markdown-it
    marked mime-types minimist mocha morgan multer mysql node-fetch node-forge nodemailer nunjucks passport pg prop-types
    pug qs ramda react react-dom react-redux react-router react-router-dom redis request sanitize-html semver sinon
    styled-components superagent tar three underscore uuid validator webpack ws xml2js yargs`),
);

/** Packages whose import shows where a file runs. */
export const SERVER_PACKAGES = words(
  'express koa fastify @hapi/hapi restify mongoose sequelize knex commander yargs dotenv',
);
export const PAGE_PACKAGES = words('react react-dom preact vue svelte jquery angular backbone lit solid-js');

/** These give a component that takes the same props as the one that they are given. */
export const COMPONENT_WRAPPERS = { names: words('memo forwardRef'), packages: words('react preact/compat') };
