function t(){return{start(){}}}export{t as default}
