#!/bin/sh
# Installs code-server (VS Code, served to a browser) into the folder $1, with the newer Node that it needs.
set -eu
mkdir -p "$1"
cd "$1"
echo "Installing code-server into $1 (740 MB)"
export npm_config_loglevel=error npm_config_audit=false npm_config_fund=false

echo '{ "private": true, "allowScripts": { "node": true } }' >package.json
npm install --save-exact node@24.21.0
# Its own install script insists on being run by that newer Node, so its steps follow.
npm install --save-exact --ignore-scripts code-server@4.139.1
cd node_modules/code-server/lib/vscode
npm install --omit=dev --ignore-scripts
cd extensions
npm install --omit=dev --ignore-scripts
